"""The manual, installed as the package ``gi_manual`` so that the Help menu can show it."""

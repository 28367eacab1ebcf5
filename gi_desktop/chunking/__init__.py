"""Automatic chunkers and raw text in the window."""

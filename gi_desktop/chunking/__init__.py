"""Commands and dialogs for the automatic chunkers, and for pasting and tagging raw text."""

"""The import preview: a dialog that shows how files will be read, with the reading options."""

"""The corpus, its file formats, edits to its trees, and conversion to and from dependencies."""

"""The corpus data model: sentences, trees, chunks and tagsets, held as NumPy columns."""

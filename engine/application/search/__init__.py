"""Treebank search with Tregex patterns or word sequences, vectorised over the corpus's arrays."""

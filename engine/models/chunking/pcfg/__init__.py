"""Probabilistic context-free grammars with heads: notation, parsing, training and chunking.

The method is that of Schmid and Schulte im Walde (2000), "Robust German Noun Chunking With a
Probabilistic Context-Free Grammar", which these modules call "the paper". Nothing here is specific
to German.
"""

"""Chunkers (shallow parsers) that need no treebank: rule-based, CRF and German PCFG."""

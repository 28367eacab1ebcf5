"""Probabilistic automata for the bodies of grammar rules (Infante-Lopez and de Rijke 2004).

The package learns them from a treebank, parses with them and exports them as grammars. It also
extracts verb subcategorisation frames, and clusters verbs by those.
"""

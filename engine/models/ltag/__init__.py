"""Lexicalised tree-adjoining grammar (LTAG): extraction, supertagging, parsing and co-training.

The package follows Sarkar (2001), "Applying Co-Training methods to Statistical Parsing", and
equation numbers refer to that paper. As in the paper, H1 is the supertagger, which chooses an
elementary tree for each word, and H2 is the attachment model, which combines the trees.
"""

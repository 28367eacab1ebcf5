"""Upper bounds on the F1 of unambiguous non-terminally separated (UNTS) grammars.

In such a grammar a string of symbols is a phrase wherever it occurs, or nowhere. "The paper" in
this package is Luque and Infante-Lopez (2009).
"""

"""Readers of interlinear glossed text: FLEx, ELAN, Toolbox and tables of examples.

Each reader finds the tiers of a file, guesses their roles and yields ``GlossedSentence`` objects.
"""

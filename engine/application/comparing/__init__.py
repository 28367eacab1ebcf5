"""Comparing methods and kinds of supervision on one corpus, with baselines and upper bounds."""

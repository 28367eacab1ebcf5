"""The induction pipeline: select sentences and chunks, train a model, parse and score."""

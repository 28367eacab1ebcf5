"""Spelling normalisation: learn edit costs from pairs of forms, and propose normal forms."""

"""Sequence labelling: a linear-chain CRF, and the part-of-speech tagger that is built on it."""

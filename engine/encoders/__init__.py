"""Frozen pretrained encoders: getting one, running it without PyTorch, and keeping its vectors."""

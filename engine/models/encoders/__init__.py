"""Frozen pretrained transformers: download one, run it without PyTorch, and cache its vectors."""

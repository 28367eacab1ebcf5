"""Helpers that know no linguistics: arrays, errors, progress, compiling and parallel work."""

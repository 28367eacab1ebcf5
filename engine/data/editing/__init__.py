"""Edits to one sentence's tree and text, as functions from a record to a new record."""

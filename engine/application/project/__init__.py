"""Annotation projects: a corpus with its settings, annotations and undo history, in SQLite.

``project.Project`` is the entry point. ``document`` holds the editable state, ``history`` saves
each change to it, and ``editor`` has the edits to one sentence.
"""

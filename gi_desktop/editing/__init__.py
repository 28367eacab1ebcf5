"""Editing a sentence's chunks, tree, words and glosses: the widgets, commands and dialogs.

The "strip" is the line of bracketed words under the trees. Modules named ``*_actions`` create the
``QAction`` objects, and those named ``*_edits`` carry the commands out.
"""

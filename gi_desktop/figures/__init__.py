"""The view of the current sentence's trees, and the dialog that exports them as a figure."""

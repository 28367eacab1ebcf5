"""The implementations of menu commands: each asks the user, starts a job and reports back."""

"""The Errors tab: error analysis of the induced trees against gold."""

from gi_desktop.errors.tab import ErrorsTab

__all__ = ["ErrorsTab"]

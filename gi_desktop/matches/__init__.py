"""The Matches tab: search by example, tables of matches, and replacing by pattern."""

from gi_desktop.matches.tab import MatchesTab

__all__ = ["MatchesTab"]

"""The Automata tab: probabilistic automata learned from trees, and verb frames and classes."""

from gi_desktop.automata.tab import AutomataTab

__all__ = ["AutomataTab"]

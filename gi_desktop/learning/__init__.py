"""Views of the methods that learn from corrections: Adaptive and the span parser."""

from gi_desktop.learning.grammar_page import AdaptiveGrammar
from gi_desktop.learning.news import News
from gi_desktop.learning.tab import LearningTab

__all__ = ["AdaptiveGrammar", "LearningTab", "News"]

"""Views of the methods that learn from corrections: Adaptive and the span parser."""

from gi_desktop.learning.adaptive_notices import AdaptiveNotices
from gi_desktop.learning.grammar_page import ProductionsPage
from gi_desktop.learning.tab import LearningTab

__all__ = ["AdaptiveNotices", "LearningTab", "ProductionsPage"]

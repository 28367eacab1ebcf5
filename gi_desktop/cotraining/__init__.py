"""The Co-training tab: train an LTAG parser from a few trees and unlabelled text."""

from gi_desktop.cotraining.tab import CotrainingTab

__all__ = ["CotrainingTab"]

"""Evaluate trees and chunks against gold: bracket scores, error analysis and upper bounds."""

"""Head rules, and conversion between phrase-structure trees and dependency trees."""

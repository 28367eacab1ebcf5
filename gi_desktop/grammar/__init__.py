"""The Grammar tab, which shows what a method has learned, with one page for each kind of model."""

"""The list of sentences, and the search box over it."""

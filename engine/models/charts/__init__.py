"""Chart algorithms that several models share: inside-outside and CKY, and their span indexing."""

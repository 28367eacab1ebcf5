"""All that learns or parses: induction methods, taggers, chunkers, automata and spelling."""

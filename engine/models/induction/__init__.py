"""Grammar induction methods: one module or package each, behind the interface in ``base``."""

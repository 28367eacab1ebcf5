"""Active learning and quality control: proposals, the review queue, error checks and curves."""

"""Semi-supervised parsing: the user's annotation, supplied chunks, and how both shape the trees."""

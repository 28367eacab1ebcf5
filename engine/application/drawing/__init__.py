"""Tree and graph layout, figure export and plots. Nothing here uses Qt."""

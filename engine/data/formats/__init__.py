"""Read and write corpus files: one module for each format, with format and encoding detection."""

"""Extract from Word and Excel files the text that saving as plain text or CSV would give."""

"""Whether an open question about the file could change an answer, and so holds it back."""

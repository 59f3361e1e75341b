"""Small jobs that every layer shares: showing figures, and opening and decoding files."""

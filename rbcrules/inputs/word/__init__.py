"""Reads a Word file, with its tracked changes and comments."""

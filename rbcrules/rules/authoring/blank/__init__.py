"""The changes that can be made to a page on its blank, in captions and line numbers."""

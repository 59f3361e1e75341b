"""Estimated inputs: which of them count, their samples, and the tie to a filed ACL."""

"""Proposals: their file, record and edits, and how they stack on a ruleset (`stack`)."""

"""A company's figures under a ruleset, one at a time or as arrays. Start at `engine`."""

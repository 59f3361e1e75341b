"""What differs between two rulesets, and the version number that a difference calls for."""

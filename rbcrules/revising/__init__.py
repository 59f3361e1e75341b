"""Makes a new version of a proposal: from a Word file, on later rules, or with answers."""

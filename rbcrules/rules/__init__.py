"""The rule language: formulas, pages, proposals and the changes between rulesets."""

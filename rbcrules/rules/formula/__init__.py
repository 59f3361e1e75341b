"""The formula language: its syntax tree, parser and evaluator."""

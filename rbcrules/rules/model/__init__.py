"""The ruleset: what it holds, how it is read from TOML, linked, validated and printed."""

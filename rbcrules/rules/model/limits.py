"""How large a proposal may be. Each is several times what any real one needs."""

EDITS = 2000
# Of events, carries and splits, each.
RECORDS = 200
# What one proposal adds, by kind.
ADDED = {"page": 50, "schedule": 50, "column": 50, "function": 200}
# Over all of a proposal's options, since `check` tries each.
CHOICES = 64
# The edits that `check` makes, over all the choices that it tries.
EDITS_TRIED = 10_000
RISKS_IN_A_MATRIX = 50
# The longest chain of cells in which each cites the next.
CHAIN = 200
# How deeply a field's formula is nested, with those of the fields that it cites written out.
FIELD_DEPTH = 80
# In all of a ruleset's formulas, with their functions and `lines` written out.
TERMS = 100_000
# In the words that the references in one page's texts stand for.
QUOTED_CHARACTERS = 500_000
# A file that is wrong throughout is not read to its end.
FAULTS = 30

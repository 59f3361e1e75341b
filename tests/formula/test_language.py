"""The formula language: what it means, and that any text gives a result or our own error."""

import contextlib
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rbcrules
from rbcrules.errors import RuleError
from rbcrules.rules.formula.arithmetic import Arithmetic
from rbcrules.rules.formula.evaluator import Evaluator
from rbcrules.rules.formula.parser import parse
from rbcrules.rules.formula.tree import BUILT_INS
from rbcrules.rules.model.graph import graph_of
from rbcrules.rules.model.linking import Linker
from rbcrules.rules.model.wording import Wording

RULES = rbcrules.select("2025")
GRAPH = graph_of(RULES)
LINKER = Linker(GRAPH.index)
VALUES = {**dict.fromkeys(GRAPH.index.cells, 0.0), "c0": 3.0, "c2": -4.0, "tac": math.nan}


def linked(formula):
    return LINKER.link(formula, "LR031").node


def worked(formula):
    evaluate = Evaluator(Arithmetic(), GRAPH.factors, GRAPH.tiers, VALUES, lambda _: 0.0)
    return evaluate(linked(formula))


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("1 + 2 * c0 - 8 / 4 / 2", 6),
        ("10 - (c0 - 1) - 1", 7),
        ("-c0 ** 2", -9),
        ("sqrt(c0 ** 2 +\n c2 ** 2)", 5),
        ("max(c0,0) + min(c0, c2, 1_000) + abs(c2)", 3),
        ("1 if c0 > 2 and not c2 >= 0 else 2", 1),
        ("c0 == 1 or c2 != 1", 1),
        ("tiered(300e6, longevity_tiers)", 4_815_000),
        ("tiered(c2, longevity_tiers)", 0),
        ("known(tac) + known(c0)", 1),
        ("1 / c1o if c1o > 0 else 7", 7),
    ],
)
def test_meaning(formula, expected):
    assert worked(formula) == pytest.approx(expected)


@pytest.mark.parametrize("formula", ["1 / 0", "sqrt(c2)", "max(tac, 0)", "1 if tac > 0 else 2"])
def test_what_has_no_value_is_unknown_and_not_zero(formula):
    assert math.isnan(worked(formula))


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("c0.real", "attribute access is not allowed"),
        ("(lambda: 1)()", "is not part of the formula language"),
        ("[x for x in c0]", "is not part of the formula language"),
        ("c0[0]", "is not part of the formula language"),
        ("max(*c0)", "is not part of the formula language"),
        ("0 < c0 < 5", "is not part of the formula language"),
        ("c0 % 2", "is not part of the formula language"),
        ("True", "is not part of the formula language"),
        ("c0 ^ 2", "Write a power as x \\*\\* 2"),
        ("c0 ** c2", "An exponent is a plain number"),
        ("(c0 ** 16) ** 16", "An exponent is a plain number"),
        ("1e19", "is too large"),
        ("0x10", "is neither a number nor an id"),
        ("c0 # - c2", "holds the character '#'"),
        ("c0 − c2", "holds the character '−'"),
        ("min(c0, 1,500)", "1,500 has a comma in it"),
        ("max(c0 * 0,5, 0)", "0,5 has a comma in it"),
        ("-" * 3000 + "1", "nested more than 30 deep"),
        ("1 + " * 2000 + "1", "longer than 4,000 characters"),
        ("max(c0)", "is given 1 arguments"),
        ("longevity_tiers * c0", "is a tier table"),
        ("c0 + 'a'", "is text, not a number"),
        ("sum(c0, c2)", "adds up the rows of a schedule"),
        ("sum(treaties, rbc, direction == 'cede')", "Did you mean ceded"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(formula, message):
    with pytest.raises(RuleError, match=message):
        linked(formula)


LEAVES = st.sampled_from(
    [
        *("c0", "c2", "tac", "guardrail", "longevity_tiers", "treaties", "rbc", "direction"),
        *("treaty", "0", "0.5", "2", "1e18", "'ceded'", "annuity_reserves", "longevity_reserves"),
    ]
)
OPERATORS = st.sampled_from(["+", "-", "*", "/", "**", "<", "==", "and", "or", "if c0 else"])
FUNCTIONS = st.sampled_from([*BUILT_INS, "mortality_with_longevity", "-", "not "])
FORMULAS = st.recursive(
    LEAVES,
    lambda inner: (
        st.builds("({} {} {})".format, inner, OPERATORS, inner)
        | st.builds("{}({})".format, FUNCTIONS, st.lists(inner, max_size=3).map(", ".join))
    ),
    max_leaves=8,
)


@settings(derandomize=True, max_examples=400, deadline=None)
@given(FORMULAS | st.text(max_size=30) | st.text("c02()+-*/.,e_ '<=:[]\\", max_size=12))
def test_any_text_gives_a_result_or_our_own_error(formula):
    with contextlib.suppress(RuleError):
        assert parse(formula) == parse(f" {formula}\n")
        assert isinstance(worked(formula), float)
        assert Wording(RULES, "LR031").formula(linked(formula))


@pytest.mark.parametrize(
    "formula", ["max(c0*0.01,0)", "max(0,1-abs(c0))", "min(max(c0,c2)*2,50)", "min(0.5,250,c0)"]
)
def test_a_comma_that_can_only_part_arguments(formula):
    assert parse(formula) == parse(formula.replace(",", ", "))


@pytest.mark.parametrize("formula", ["max(c0*1,000)", "min(c0,1.000,5)", "max(0.5,250,000)"])
def test_a_comma_that_may_be_inside_a_number(formula):
    with pytest.raises(RuleError, match="has a comma in it"):
        parse(formula)

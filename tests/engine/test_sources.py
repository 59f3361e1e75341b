"""The logic of totals, against a plain reference, on random mixtures of totals and detail."""

import math
import random
import re

import pytest

import rbcrules
from rbcrules.engine.result import resolve_cell
from rbcrules.rules.model.graph import graph_of
from tests.support import plain_totals
from tests.support.by_hand_companies import invented_company

M = 10**6
FILINGS = 25


def filing(seed, year):
    """An invented company's inputs, and its result under that year's rules."""
    company = invented_company(seed, year, schedules=False)
    result = rbcrules.calculate(company, year)
    return {resolve_cell(k, result.rules): company[k] for k in company if k in result}, result


def with_totals(inputs, result, chance):
    """Some totals in place of their detail, and some others beside it."""
    graph, given = graph_of(result.rules), dict(inputs)
    totals = [
        id_
        for id_, cell in graph.index.cells.items()
        if cell.formula and cell.is_rounded and id_ in graph.feeds_acl and result[id_]
    ]
    for total in chance.sample(totals, 3):
        detail = plain_totals.detail_of(graph, total)
        given = {id_: amount for id_, amount in given.items() if id_ not in detail}
        given[total] = result[total]
    return given | {total: result[total] for total in chance.sample(totals, 2)}


def accepted(year, spec):
    """The mixtures that the engine does not refuse, each with its result and the full one."""
    for seed in range(FILINGS):
        inputs, full = filing(seed, year)
        given = with_totals(inputs, full, random.Random(seed))
        try:
            yield given, rbcrules.calculate({"year": year, **given}, spec, prefer="detail"), full
        except rbcrules.RbcError:
            continue


@pytest.mark.parametrize(
    ("year", "spec"),
    [
        (2020, "2020"),
        (2026, "2026"),
        (2023, "2025+2025-13-L"),
        (2025, "2026+2025-longevity-reinsurance"),
    ],
)
def test_every_cell_has_the_value_and_source_that_the_reference_gives(year, spec):
    cases = list(accepted(year, spec))
    assert len(cases) >= FILINGS // 4
    for given, result, _ in cases:
        expected = plain_totals.calculate(given, rbcrules.select(year))
        if spec != str(year):
            expected = plain_totals.calculate(given, result.rules, expected)
        if any(notice.code == "tax-follows" for notice in result.notices):
            continue
        sources, values = expected[:2]
        assert dict(result) == {id_: None if math.isnan(v) else v for id_, v in values.items()}
        assert {id_: result.source(id_) for id_ in given if id_ in result} == {
            id_: sources[id_] for id_ in given if id_ in sources
        }


@pytest.mark.parametrize("year", [2019, 2022, 2024, 2026])
def test_replacing_detail_by_its_total_leaves_every_cell_the_same_or_unknown(year):
    tried = 0
    for seed in range(6):
        inputs, full = filing(seed, year)
        graph = graph_of(full.rules)
        totals = [id_ for id_ in graph.order if id_ in graph.formulas and id_ in graph.feeds_acl]
        # A class of bonds given as one value is rounded once, and not category by category.
        classes = re.findall(r"\w+", " ".join(graph.index.cells[t].otherwise for t in totals))
        totals = [t for t in totals if full[t] is not None and t not in classes]
        # A cell that `needs` its detail is a plain input without it, and hides nothing.
        totals = [t for t in totals if not graph.index.cells[t].needs]
        for total in random.Random(seed).sample(totals, 20):
            detail = plain_totals.detail_of(graph, total)
            given = {id_: a for id_, a in inputs.items() if id_ not in detail} | {
                total: full[total]
            }
            try:
                result = rbcrules.calculate({"year": year, **given})
            except rbcrules.RbcError:
                continue
            tried += 1
            assert [id_ for id_ in full if result[id_] not in (None, full[id_])] == [], total
    assert tried >= 40


@pytest.mark.parametrize("sign", [1, -1])
def test_a_total_ties_within_five_dollars_and_not_six(sign):
    detail = {"mortgages_farm": 200 * M}
    assert rbcrules.calculate(detail | {"c1o": 168_500_000 + 5 * sign})["c1o"] == 168_500_000
    with pytest.raises(rbcrules.RbcError, match="168,500,000"):
        rbcrules.calculate(detail | {"c1o": 168_500_000 + 6 * sign})


def test_a_ratio_ties_within_half_a_point():
    # The ACL is 1.03 x 100 million / 2, so the ratio is exactly 4.
    company = {"c0": 100 * M, "tac": 206 * M}
    assert rbcrules.calculate(company | {"rbc_ratio": 4.0049})["rbc_ratio"] == 4
    with pytest.raises(rbcrules.RbcError, match="rbc_ratio"):
        rbcrules.calculate(company | {"rbc_ratio": 4.0051})


def test_an_unknown_stays_unknown_through_a_carry():
    result = rbcrules.calculate({"year": 2021, "c0": 5 * M}, "2024")
    assert result["affiliates_health_direct"] is None


def test_a_product_that_falls_a_hair_short_of_a_half_rounds_up():
    # Each of these comes to an exact half, which its float product just misses.
    amounts = [25_000, 375_000, 425_000]
    assert all(amount * 0.07386 % 1 < 0.5 for amount in amounts)
    expected = [1_847, 27_698, 31_391]
    companies = [{"bonds_long_4a": amount} for amount in amounts]
    assert [rbcrules.calculate(c, "2025")["bonds_long_4a_rbc"] for c in companies] == expected
    columns = rbcrules.calculate_many({"bonds_long_4a": amounts}, "2025", ["bonds_long_4a_rbc"])
    assert list(columns["bonds_long_4a_rbc"]) == expected


def test_a_sum_of_rows_beneath_a_total_is_unknown_and_not_zero():
    assert rbcrules.calculate({"c1o": M})["mortgage_reduction"] is None
    assert rbcrules.calculate({"c0": M})["mortgage_reduction"] == 0


@pytest.mark.parametrize("spec", ["2020", "2025", "2025.0.0"])
def test_detail_that_two_totals_share_is_covered_when_both_are_given(spec):
    totals = {"c1o": M, "c1cs": M}
    assert rbcrules.calculate(totals, spec)["working_capital_notes_1"] is None
    result = rbcrules.calculate(totals | {"working_capital_notes_1": M}, spec)
    assert (result.notices[0].code, result.notices[0].cells) == (
        "masked",
        ("working_capital_notes_1",),
    )


def test_an_error_names_the_ruleset_that_was_asked_for_and_not_an_equal_one():
    same = rbcrules.select("2025+2025-13-L"), rbcrules.select("2025+2025-13-L+2025-07-CA")
    for rules in same:
        with pytest.raises(rbcrules.RbcError) as error:
            rbcrules.calculate({"LR030:999:1": 1}, rules)
        assert f"under the {rules.spec} rules" in str(error.value)


def test_a_notice_is_a_pair_that_also_has_a_severity_a_ruleset_and_its_cells():
    compared = rbcrules.compare({"c2": 80 * M}, "2025", "+2025-longevity-reinsurance")
    notice = compared.alternatives[0].notices[0]
    code, message = notice
    assert (code, notice.severity, notice.cells) == ("masked", "prominent", ("c2",))
    assert notice.ruleset == "2025+2025-longevity-reinsurance"
    assert "c2" in message
    assert "Net (C-2)" in notice.in_words
    assert notice.to_json().items() >= {"code": code, "message": message, "cells": ["c2"]}.items()

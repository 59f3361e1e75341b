"""Many companies are written a company at a time, and each reads as it does alone."""

import json
import math

import pytest

import rbcrules
from rbcrules.engine.json_numbers import NumbersByCompany
from renderers.json_text import MOST_INDENTED, json_chunks
from tests.support.commands import INSURER


def test_a_company_among_many_has_the_json_that_it_has_alone():
    [insurer] = rbcrules.read_companies(INSURER)
    plain = {"company": "Plain", "year": insurer.year, "c1o": 1e6}
    fewer_rows = {**insurer, "treaties": insurer["treaties"][1:]}
    companies = [plain, insurer, *[plain] * 130, fewer_rows]
    together = rbcrules.compare(companies, 2025, "+2025-13-L")
    for at in (1, 132, 0):
        alone = rbcrules.compare(companies[at], 2025, "+2025-13-L")
        for ours, theirs in zip(together[at].results, alone.results, strict=True):
            many, one = ours.to_json(), theirs.to_json()
            assert many["values"] == pytest.approx(dict(theirs), abs=1e-6)
            assert many.get("change") == pytest.approx(getattr(theirs, "change", None))
            assert [tuple(line.values())[:4] for line in many["lines"]] == [
                line[:4] for line in theirs.lines
            ]
            values = [line["value"] for line in many["lines"]]
            assert values == pytest.approx([line.value for line in theirs.lines], abs=1e-6)
            assert many["notices"] == one["notices"]


def test_whole_numbers_have_no_point_and_an_unknown_is_null():
    import numpy as np

    values = [np.array([2.0, 2.5]), np.array([np.nan, np.inf]), -0.0, np.array([1e20, -3.0])]
    numbers = NumbersByCompany(values, 2)
    assert json.dumps([numbers.of(0), numbers.of(1)]) == "[[2, null, 0, 1e+20], [2.5, null, 0, -3]]"


@pytest.mark.parametrize("count", [MOST_INDENTED, MOST_INDENTED + 1])
@pytest.mark.parametrize("odd", ["Société “Vie” 😀", "half \ud83d", 10**30])
def test_the_text_is_ascii_and_reads_back_whole(count, odd):
    data = {"schema": 1, "results": [{"company": odd}] * count, "spread": [0.1]}
    text = b"".join(json_chunks(data)).decode("ascii")
    assert json.loads(text) == data
    assert (text.count("\n") > 1) == (count == MOST_INDENTED)


@pytest.mark.parametrize("indent", [True, False])
def test_no_results_are_an_empty_list(indent):
    data = {"schema": 1, "results": []}
    assert json.loads(b"".join(json_chunks(data, indent=indent))) == data


@pytest.mark.parametrize("indent", [True, False])
@pytest.mark.parametrize("value", [math.nan, -math.nan, math.inf, -math.inf])
def test_a_number_that_is_not_finite_never_passes_for_an_unknown(indent, value):
    with pytest.raises(ValueError, match="not JSON compliant"):
        b"".join(json_chunks({"results": [{"values": {"acl": value}}]}, indent=indent))

"""Runs every case in the folder `cases`, whose README says how to add one."""

import tomllib
from pathlib import Path

import pytest

import rbcrules
from tests.support.by_hand import by_hand

FILES = {
    path.stem: tomllib.loads(path.read_text(encoding="utf-8-sig"))
    for path in sorted(Path(__file__).with_name("cases").glob("*.toml"))
}
CASES = [
    pytest.param(file | case, spec, figures, id=f"{name}: {case['name']}: {spec}")
    for name, file in FILES.items()
    for case in file["case"]
    for spec, figures in case["expect"].items()
]


@pytest.mark.parametrize("name", FILES)
def test_each_case_names_its_source_and_expects_something(name):
    for case in (FILES[name] | case for case in FILES[name]["case"]):
        assert case.keys() - {"case", "within"} == {"name", "source", "inputs", "expect"}
        assert case["source"] and case["expect"] and all(case["expect"].values())


@pytest.mark.parametrize(("case", "spec", "figures"), CASES)
def test_case(case, spec, figures):
    result, within = rbcrules.calculate(case["inputs"], spec), case.get("within", 0)
    assert {name: result[name] for name in figures} == pytest.approx(figures, abs=within, rel=0)


def test_the_by_hand_calculation_gives_the_invented_and_published_cases_too():
    for case, spec, figures in (param.values for param in CASES):
        if case["case"] in (
            FILES[name]["case"] for name in ("invented-companies", "asset-factors")
        ):
            found = by_hand(case["inputs"], spec)
            assert {name: found[name] for name in figures} == pytest.approx(figures, abs=3), spec

"""The methods that estimate what a statement lacks, as `life/statement/methods.toml` has them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import tomli

from rbcrules.life import LIFE


class Constant(NamedTuple):
    id: str
    value: float
    caption: str
    citation: str
    grade: str


class Method(NamedTuple):
    """`question` is what to ask the company for in its place, and `where` the filing has that."""

    id: str
    question: str
    where: str
    text: str
    citation: str
    grade: str
    constants: tuple[Constant, ...]


class Rule(NamedTuple):
    """How one input is estimated. `range` has a formula for each end and for the centre."""

    method: str
    input: str
    range: Sequence[str]
    working: str
    when: str = "1"
    follows: str = ""
    group: str = ""
    caution: str = ""
    always: bool = False
    later: bool = False
    within: str = ""
    multiple: str = ""


class Recipe(NamedTuple):
    """Every method's formulas. `stand_ins` has, by figure, its table and three formulas."""

    steps: Mapping[str, str]
    rules: Sequence[Rule]
    stand_ins: Mapping[str, tuple[str, Sequence[str]]]
    runs: Mapping[str, Mapping[str, str]]


@cache
def _stated() -> dict[str, Any]:
    return tomli.loads((LIFE / "statement" / "methods.toml").read_text(encoding="utf-8"))


@cache
def methods() -> dict[str, Method]:
    """By id. A second entry with the same id only adds steps and estimates to the first."""
    sources, found = _stated()["sources"], dict[str, Method]()
    for entry in (entry for entry in _stated()["method"] if "question" in entry):
        constants = tuple(
            Constant(id_, float(value), caption, *sources[source].values())
            for id_, (value, source, caption) in entry.get("constants", {}).items()
        )
        source, text = sources[entry["source"]], " ".join(entry["text"].split())
        asked = entry["id"], entry["question"], entry["where"]
        found[entry["id"]] = Method(*asked, text, source["cite"], source["grade"], constants)
    return found


@cache
def recipe() -> Recipe:
    """The formulas, with each that has a placeholder written out for every row."""
    steps: dict[str, str] = {}
    rules: list[Rule] = []
    for entry in _stated()["method"]:
        for step in entry.get("steps", {}).items():
            steps.update(_repeated(list(step), entry))
        for stated in entry.get("estimate", ()):
            rules += [
                Rule(entry["id"], **each | {"range": _three(each["range"])})
                for each in _repeated(stated, entry)
            ]
    stand_ins = {
        name: (table, _three(formulas))
        for table, figures in _stated()["unread"].items()
        for name, formulas in figures.items()
    }
    runs = (run for entry in _stated()["runs"] for run in _repeated(entry, entry))
    return Recipe(steps, rules, stand_ins, {run["prefix"]: run["inputs"] for run in runs})


def _three(formulas: str | Sequence[str]) -> Sequence[str]:
    return [formulas] * 3 if isinstance(formulas, str) else formulas


def _repeated(stated: Any, entry: Mapping[str, Any]) -> Iterator[Any]:
    """What is stated, once for each row of the entry's `each` if it has a placeholder."""

    def filled(value: Any, row: Mapping[str, str]) -> Any:
        if isinstance(value, dict):
            return {key: filled(item, row) for key, item in value.items()}
        if isinstance(value, list):
            return [filled(item, row) for item in value]
        if isinstance(value, str) and "<" in value:
            return re.sub(r"<(\w+)>", lambda name: row.get(name[1], ""), value)
        return value

    found = [filled(stated, row) for row in entry.get("each", [{}])]
    return iter(found[:1] if found[0] == stated else found)

"""The estimates that a company file may give for inputs that it leaves blank.

Every layout is read as flat names such as `c3a.low`, so that an estimate's amounts go through the
same checks of units and spelling as any others.
"""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from attrs import field, frozen

from rbcrules.common.display import listed
from rbcrules.common.regex import regex
from rbcrules.errors import RuleError, refusal
from rbcrules.inputs.company.faults import Faults, quoted
from rbcrules.inputs.company.names import squash
from rbcrules.rules.formula.tree import Node

ESTIMATES = "estimates"
RANGE = ("low", "central", "high")
# Each part of an estimate, with its unit. The parts of `RANGE` are in the unit of their input.
PARTS = {
    **dict.fromkeys(RANGE, ""),
    "follows": "text",
    "basis": "dollars",
    "group": "text",
    "ends": "text",
    "method": "text",
    "working": "text",
    "caution": "text",
    "within": "text",
    "multiple": "text",
}
HOW_TO_WRITE = "Write it as c3a = { low = 0, central = 150e6, high = 400e6 }."
LOW_TO_HIGH = (-1.0, 1.0)
_PART = regex(rf"(?i)(.+?)(?:\.({'|'.join(PARTS)})|[ _]+\(?({'|'.join(RANGE)})\)?)")
_ENDS = regex(r"(?i)from (-?[\d.]+) to (-?[\d.]+)")


@frozen
class Estimate:
    """The least, likeliest and most that a blank input may be.

    With `follows`, a sum of cells, it is a share of that sum and moves with it; `basis` is what the
    sum came to when the estimate was made. The estimates of one `group` rest on one unknown, and
    `ends` says where this one is at each end of that unknown, from -1 (low) to 1 (high). One that
    was made from a statement names its `method` and shows its `working`. A `caution` is repeated
    beside every result.

    One that is `within` a given line is a part of it, and is taken off it under rules that charge
    either anew. Under rules that divide what it follows in a new way, its move is multiplied by the
    figure that `multiple` names.
    """

    low: float
    central: float
    high: float
    follows: str = ""
    basis: float | None = None
    group: str = ""
    ends: tuple[float, float] = LOW_TO_HIGH
    method: str = ""
    working: str = ""
    caution: str = ""
    within: str = ""
    multiple: str = ""
    place: str = field(default="", eq=False)

    def parts(self) -> dict[str, Any]:
        """The parts that it has, as a file holds them."""
        found = {name: getattr(self, name) for name in PARTS}
        found["ends"] = "" if self.ends == LOW_TO_HIGH else "from {:g} to {:g}".format(*self.ends)
        return {name: value for name, value in found.items() if value not in ("", None)}


def parts_among(estimates: Mapping[str, Estimate]) -> dict[str, str]:
    """The inputs that are estimated as part of a given line, each with that line."""
    return {id_: estimate.within for id_, estimate in estimates.items() if estimate.within}


class Part(NamedTuple):
    """A flat name such as `c3a.low`: the `input` as typed, and the `part` of its estimate."""

    input: str
    part: str

    def __str__(self) -> str:
        return f"{self.input}.{self.part}"


def part_named(name: str) -> Part | None:
    """The part of an estimate that a name such as `c3a.low` or `C-3a (high)` stands for."""
    found = _PART.fullmatch(name[:200])
    return Part(found[1], (found[2] or found[3]).casefold()) if found else None


def part_columns(headings: Mapping[int, str]) -> dict[str, int]:
    """By part, the columns of a list that hold estimates. None, unless one is of `RANGE`."""
    found = {squash(text): at for at, text in headings.items() if squash(text) in PARTS}
    return {} if found.keys().isdisjoint(RANGE) else found


def take_estimates(
    values: dict[str, Any], places: Mapping[str, str], faults: Faults
) -> dict[str, Estimate]:
    """The estimates among a company's values, whose parts are taken out of `values`."""
    typed: dict[str, dict[str, Any]] = {}
    first: dict[str, str] = {}
    for key in list(values) if "." in "".join(values) else ():
        if "." in key and (named := part_named(key)):
            if named.input not in first:
                first[named.input] = places[key].removesuffix(f".{named.part}")
            typed.setdefault(named.input, {})[named.part] = values.pop(key)
    found = {}
    for name, parts in typed.items():
        with faults.at(first[name]):
            found[name] = _estimate(name, parts, first[name])
    return found


def _estimate(name: str, parts: dict[str, Any], place: str) -> Estimate:
    if lacking := [part for part in RANGE if part not in parts]:
        cause = f"The estimate of {name} has no {listed(lacking)}"
        raise refusal(cause, "Give all of low, central and high. They may be equal.")
    for below, above in (RANGE[:2], RANGE[1:]):
        if parts[below] > parts[above]:
            more, less = (f"{part}, {parts[part]:,.15g}" for part in (below, above))
            cause = f"The estimate of {name} has its {more}, above its {less}"
            raise refusal(cause, "Give low, central and high in rising order.")
    if isinstance(parts["low"], bool) and parts["low"] != parts["high"]:
        cause = f"{name} is a yes or no, which has no range"
        raise refusal(cause, "Give the same answer for low, central and high.")
    if "follows" in parts:
        weights_in(parts["follows"])
    ends = _ends(parts.pop("ends")) if "ends" in parts else LOW_TO_HIGH
    return Estimate(**parts, ends=ends, place=place)


def _ends(text: str) -> tuple[float, float]:
    try:
        first, last = map(float, found.groups() if (found := _ENDS.fullmatch(text)) else ())
    except ValueError:
        first = last = float("inf")
    if max(abs(first), abs(last)) > 1:
        remedy = 'Give two numbers from -1 (low) to 1 (high), as in "from 1 to -1".'
        raise refusal(f"{quoted(text)} cannot be the ends of an estimate", remedy)
    return first, last


def weights_in(follows: str) -> dict[str, float]:
    """The weight of each cell in a sum such as `all_bonds_rbc + 0.5 * mortgages`."""
    from rbcrules.rules.formula.parser import parse

    def terms(node: Node, weight: float) -> Iterator[tuple[str, float]]:
        match node:
            case Node("name", name, _):
                yield name, weight
            case Node("+" | "negate" as kind, _, args):
                for arg in args:
                    yield from terms(arg, weight if kind == "+" else -weight)
            case Node("*", _, (Node("number", digits, _), rest)):
                yield from terms(rest, weight * float(digits))
            case _:
                raise ValueError(node)

    weights: dict[str, float] = {}
    try:
        for name, weight in terms(parse(follows), 1.0):
            weights[name] = weights.get(name, 0.0) + weight
    except (RuleError, ValueError):
        remedy = "Name a cell, or a sum such as all_bonds_rbc + 0.5 * all_mortgages_rbc."
        raise refusal(f"An estimate cannot follow {quoted(follows)}", remedy) from None
    return weights

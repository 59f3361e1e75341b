"""One company's answers to a planning question, under each of several rulesets."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, Generic, Protocol, TypeVar

from rbcrules.catalog.selection import year_rules
from rbcrules.common.grid import Record
from rbcrules.common.tabular import Tabular
from rbcrules.engine.engine import groups
from rbcrules.engine.result import Result
from rbcrules.engine.run import Prefer
from rbcrules.errors import UnknownCellError
from rbcrules.inputs.company.record import Company
from rbcrules.rules.model.notice import Notice
from rbcrules.rules.model.ruleset import Ruleset


class Answer(Protocol):
    """The answer under one ruleset. `before` is the company as its file has it."""

    @property
    def before(self) -> Result: ...

    @property
    def notices(self) -> Sequence[Notice]: ...

    def to_json(self) -> dict[str, Any]: ...

    def table_rows(self, cells: Sequence[str] = ()) -> Iterator[Record]: ...


C = TypeVar("C", bound=Answer)


class Plan(Tabular, Generic[C]):
    """`cases` has one answer for each ruleset. A lone case's attributes are the plan's too."""

    def __init__(self, cases: Sequence[C]) -> None:
        self.cases = tuple(cases)
        self.company, self.company_name = cases[0].before.company, cases[0].before.name

    def __getitem__(self, position: int) -> C:
        return self.cases[position]

    def __len__(self) -> int:
        return len(self.cases)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or not hasattr(self.cases[0], name):
            raise AttributeError(name)
        if len(self.cases) > 1:
            raise AttributeError(f"each ruleset has its own {name}: use .cases[0].{name}")
        return getattr(self.cases[0], name)

    def to_json(self) -> dict[str, Any]:
        return {
            "company": self.company_name,
            "year": self.company.year,
            "cases": [case.to_json() for case in self.cases],
        }

    def table_rows(self, cells: Sequence[str] = ()) -> Iterator[Record]:
        return (record for case in self.cases for record in case.table_rows(cells))

    def __repr__(self) -> str:
        return f"<Plan for {self.company_name or 'company'}: {'; '.join(map(repr, self.cases))}>"


def row_of(case: Answer, figures: Record, mark: str) -> Record:
    """A row of a plan's table: whose figures they are, the figures, and their mark."""
    before = case.before
    whose: Record = {"company": before.name, "ruleset": before.rules.spec}
    return {**whose, **figures, "mark": mark.strip(), "year": before.year}


def plans(
    companies: Sequence[Company],
    rulesets: Sequence[Ruleset],
    prefer: Prefer,
    answer: Callable[[Sequence[Result]], Sequence[C]],
) -> list[Plan[C]]:
    """A plan for each company, from the `answer` to its results. No rulesets means its year's."""
    found = []
    for company in companies:
        for group in groups([company], rulesets[:1], prefer):
            first, *others = rulesets or [year_rules(group.filing.rules.year)]
            results = [*group.results(first), *(group.results(r, first)[0] for r in others)]
            found.append(Plan(answer(results)))
    return found


def first_that_works(results: Sequence[Result], find: Callable[[Ruleset], str]) -> str:
    """What `find` gives under the filing year's rules, or else under the first others that can."""
    errors = []
    for rules in (results[0].filing_rules, *(result.rules for result in results)):
        try:
            return find(rules)
        except UnknownCellError as error:
            errors.append(error)
    raise errors[-1]

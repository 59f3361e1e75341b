"""The options that give a command its companies, and the one function that reads them."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from rbcrules.commands.shared.files import all_but_the_bad, read_files
from rbcrules.commands.shared.options import FILE, FILES, TEXT, Option, flag, several
from rbcrules.commands.shared.request import Request
from rbcrules.commands.shared.subsidiaries import GroupReader, Read, with_subsidiaries
from rbcrules.common.display import listed
from rbcrules.errors import CompanyError, Fault, suggest
from rbcrules.inputs.case import without_estimates
from rbcrules.inputs.company.folders import files_in
from rbcrules.inputs.company.frames import is_frame
from rbcrules.inputs.company.record import Company
from rbcrules.inputs.company.subsidiaries import is_named
from rbcrules.inputs.company.units import SCALES
from rbcrules.inputs.company.vocabulary import vocabulary
from rbcrules.rules.model.ruleset import Ruleset

COMPANY = Option(
    "company",
    "",
    {"type": ["object", "array"], "minItems": 1},
    "Give the company as its JSON file has it, or a list of companies; or give `file`.",
    example={"company": "Example", "year": 2025, "c1o": 300e6, "c1cs": 150e6, "tac": 2e9},
)
COMPANY_FILE = Option("file", "FILE", FILES, "Company files or statement PDFs.", "FILE...")
# In place of `file`, where no other kind of file will do.
STATEMENT = Option("statement", "STATEMENT", FILE, "A statement PDF.", over_http=False)
ONLY = Option("only", "--company", TEXT, "Only this company, by name or NAIC code.", "NAME")
UNITS = Option("units", "--units", {"enum": [*SCALES]}, "What the file's amounts are in.")
ENCODING = Option(
    "encoding", "--encoding", TEXT, "A text file's encoding, as windows-1251.", "NAME"
)
SCHEDULES = Option(
    "schedules",
    "--schedule",
    {"type": "object", "additionalProperties": FILE, "maxProperties": 20},
    "A file of any schedule's rows, by the schedule's name.",
    "NAME=FILE",
    default=(),
)
_SHORT_FOR_SCHEDULES = [
    Option(name, f"--{name}", several(FILE, 1), f"A file of {rows}.", "FILE", (), over_http=False)
    for name, rows in {
        "holdings": "bonds, one a row, as Schedule D lists them",
        "treaties": "modco treaty rows",
        "captives": "captive rows",
    }.items()
]
PREFER = Option(
    "prefer",
    "--prefer",
    {"enum": ["detail", "totals"]},
    "Which to use where a total and its detail disagree.",
)
ESTIMATES = flag("--no-estimates", "Ignore every estimate, and count what is blank as zero.")
SUBSIDIARIES = Option(
    "subsidiaries",
    "--subsidiary",
    FILES,
    "The file of a life insurer that it owns, to be worked under each ruleset.",
    "FILE",
)
READING = (UNITS, ENCODING, *_SHORT_FOR_SCHEDULES, SCHEDULES)
# These come first among a command's options, as FILE is its first argument.
COMPANIES = (
    COMPANY,
    COMPANY_FILE.but(required="command line"),
    ONLY,
    SUBSIDIARIES,
    *READING,
    PREFER,
    ESTIMATES,
)


def read_companies(ask: Request, rulesets: Sequence[Ruleset | None] = ()) -> list[Company]:
    """The companies that a request gives. They may have any input that `rulesets` define."""
    if COMPANY in ask:
        if extra := [option.key for option in (COMPANY_FILE, *READING) if option in ask]:
            remedy = "Leave it out, or send the company as `file`."
            raise CompanyError(Fault(extra[0], "it does not go with `company`", remedy))
    elif COMPANY_FILE not in ask and STATEMENT not in ask:
        raise CompanyError(Fault("company", "it is missing", COMPANY.help))
    reader = _Reader(ask, rulesets)
    if COMPANY in ask:
        companies = reader.from_data(ask[COMPANY])
    else:
        companies = all_but_the_bad(reader.from_files(_paths(ask), _schedules(ask)), ask)
    companies = _chosen(companies, ask) if ONLY in ask else companies
    if (given := ask[SUBSIDIARIES]) is not None and (is_frame(given) or given):
        parent = _the_one(companies, ask, "subsidiaries are of one")
        companies = [with_subsidiaries(parent, reader.subsidiaries(given))]
    return companies if ask[ESTIMATES] else list(map(without_estimates, companies))


def read_others(
    ask: Request, option: Option, rulesets: Sequence[Ruleset | None] = ()
) -> list[Company]:
    """The companies of a second list, such as peers: an option whose kind is `FILES`.

    From Python it may hold companies in place of files. None given is an empty list.
    """
    if (given := ask[option]) is None:
        return []
    reader = _Reader(ask, rulesets)
    if are_paths(given):
        companies = all_but_the_bad(reader.from_files(_as_paths(given)), ask)
    else:
        companies = reader.from_data(given)
    return companies if ask[ESTIMATES] else list(map(without_estimates, companies))


def are_paths(given: object) -> bool:
    """Whether this is the name of a file or folder, or a list of such names."""
    each = given if isinstance(given, list | tuple) and given else [given]
    return all(isinstance(one, str | PathLike) for one in each)


def read_company(ask: Request, rulesets: Sequence[Ruleset | None] = ()) -> Company:
    """The company that a request gives. Several are refused."""
    return _the_one(read_companies(ask, rulesets), ask, "this command takes one")


def _the_one(companies: Sequence[Company], ask: Request, why: str) -> Company:
    if ask.left_out and ONLY not in ask:
        raise CompanyError(*ask.left_out_faults)
    if len(companies) == 1:
        return companies[0]
    cause = f"it holds {len(companies):,} companies, and {why}"
    if COMPANY in ask:
        raise CompanyError(Fault("company", cause, "Give them one at a time."))
    remedy = f'Choose it, as in --company "{companies[0].name or companies[0].naic_code}".'
    raise CompanyError(Fault(place_of(ask), cause, remedy))


def read_for_plan(ask: Request) -> tuple[list[Company], list[Ruleset]]:
    """The companies, and the rulesets to set side by side. None means each one's filing year."""
    rulesets = ask.rulesets()
    companies = [read_company(ask, rulesets)] if ask.takes_one else read_companies(ask, rulesets)
    if not rulesets:
        tell_of_missing_year(companies, ask)
    return companies, rulesets or ([ask.rules_of(companies[0].year)] if ask.day else [])


def tell_of_missing_year(companies: Sequence[Company], ask: Request) -> None:
    if not all(company.year for company in companies):
        ask.tell("Where the file gives no year, the latest rules are used. --rules chooses others.")


def place_of(ask: Request) -> str:
    """Where the companies came from, for a fault."""
    return listed([*map(str, _paths(ask))], 3) or "company"


def _as_paths(given: Any) -> list[Path]:
    return [Path(each) for each in (given if isinstance(given, list | tuple) else [given])]


def _paths(ask: Request) -> list[Path]:
    return _as_paths(ask.values.get(STATEMENT.key, ask.values.get(COMPANY_FILE.key, ())))


def _schedules(ask: Request) -> dict[str, Any]:
    from rbcrules.inputs.company.schedules.lists import by_name

    short = [(option.key, file) for option in _SHORT_FOR_SCHEDULES for file in ask[option]]
    return by_name([*short, *ask[SCHEDULES]])


class _Reader:
    """Reads a request's companies, each with the subsidiaries that its rows name."""

    def __init__(self, ask: Request, rulesets: Sequence[Ruleset | None]) -> None:
        self._ask, self._named = ask, [rules for rules in rulesets if rules]
        self._schedules: dict[str, Any] = {}
        self._group = GroupReader(self._read)

    def from_files(self, paths: Sequence[Path], schedules: dict[str, Any] | None = None) -> Read:
        """Each file's companies, or else why they cannot be read."""
        with self._ask.uploads_only():
            files, others = (list(paths), []) if STATEMENT in self._ask else files_in(paths)
            if schedules and len(files) > 1:
                cause = f"it is not known which of the {len(files):,} files they belong to"
                remedy = "Put the rows in that company's own file, or give that file alone."
                raise CompanyError(Fault(listed(list(schedules)), cause, remedy))
            if others:
                names = listed([*map(str, others)], 5)
                self._ask.tell(f"Passed over, as not company files: {names}.")
            self._schedules = schedules or {}
            return self._group.files(files)

    def from_data(self, data: Any) -> list[Company]:
        with self._ask.uploads_only():
            return [self._group.whole(each, Path()) for each in _from_data(data, self._named)]

    def subsidiaries(self, given: Any) -> list[Company]:
        """The companies in these files or data. A parent is not worked without one of them."""
        found: list[Company] = []
        if not are_paths(given):
            each = given if isinstance(given, list | tuple) else [given]
            ways = (self.subsidiaries if are_paths(one) else self.from_data for one in each)
            return [c for way, one in zip(ways, each, strict=True) for c in way(one)]
        for held in self.from_files(_as_paths(given)).values():
            if isinstance(held, CompanyError):
                raise held
            found += held
        return found

    def _read(self, paths: Sequence[Path]) -> Read:
        # The rows that are kept apart belong to the first file, and not to its subsidiaries.
        ask, schedules, self._schedules = self._ask, self._schedules, {}
        options = {"units": ask[UNITS], "encoding": ask[ENCODING], "schedules": schedules}
        options["is_statement"] = STATEMENT in ask and paths == _paths(ask)
        return read_files(paths, vocabulary(*self._named), ask, options)


def _from_data(data: Any, named: Sequence[Ruleset]) -> list[Company]:
    """The companies in a mapping, a list of them or a data frame."""
    from rbcrules.inputs.company.mapping import companies_from_frame, company_from_mapping

    def read(company: Any, place: str = "") -> Company:
        if isinstance(company, Company):
            return company
        if is_frame(company):
            remedy = "Pass the frame by itself, not in a list."
            raise CompanyError(Fault(place, "a data frame is not one company", remedy))
        return company_from_mapping(company, vocabulary(*named), place)

    if is_frame(data):
        return companies_from_frame(data, vocabulary(*named))
    if isinstance(data, list | tuple):
        return [read(company, f"row {row}") for row, company in enumerate(data)]
    return [read(data)]


def _chosen(companies: Sequence[Company], ask: Request) -> list[Company]:
    if not (chosen := [company for company in companies if is_named(company, ask[ONLY])]):
        names = [company.name or company.naic_code for company in companies]
        remedy = suggest(ask[ONLY], names, "Give a name or NAIC code from the file.")
        missing = Fault(place_of(ask), f"it has no company {ask[ONLY]!r}", remedy)
        raise CompanyError(missing, *ask.left_out_faults)
    return chosen

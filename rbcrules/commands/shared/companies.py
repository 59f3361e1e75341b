"""The options that give a command its companies, and the one function that reads them."""

from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from rbcrules.commands.shared.files import all_but_the_bad, read_files
from rbcrules.commands.shared.options import FILE, FILES, TEXT, Option, flag, several
from rbcrules.commands.shared.request import Request
from rbcrules.common.display import listed
from rbcrules.errors import CompanyError, Fault, suggest
from rbcrules.inputs.case import without_estimates
from rbcrules.inputs.company.folders import files_in
from rbcrules.inputs.company.frames import is_frame
from rbcrules.inputs.company.names import Vocabulary, squash
from rbcrules.inputs.company.record import Company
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
READING = (UNITS, ENCODING, *_SHORT_FOR_SCHEDULES, SCHEDULES)
# These come first among a command's options, as FILE is its first argument.
COMPANIES = (
    COMPANY,
    COMPANY_FILE.but(required="command line"),
    ONLY,
    *READING,
    PREFER,
    ESTIMATES,
)


def read_companies(ask: Request, rulesets: Sequence[Ruleset | None] = ()) -> list[Company]:
    """The companies that a request gives. They may have any input that `rulesets` define."""
    named = [rules for rules in rulesets if rules]
    if COMPANY in ask:
        if extra := [option.key for option in (COMPANY_FILE, *READING) if option in ask]:
            remedy = "Leave it out, or send the company as `file`."
            raise CompanyError(Fault(extra[0], "it does not go with `company`", remedy))
        companies = _from_data(ask[COMPANY], named)
    elif COMPANY_FILE in ask or STATEMENT in ask:
        companies = _from_files(_paths(ask), ask, vocabulary(*named), _schedules(ask))
    else:
        raise CompanyError(Fault("company", "it is missing", COMPANY.help))
    companies = companies if ask[ESTIMATES] else list(map(without_estimates, companies))
    return _chosen(companies, ask) if ONLY in ask else companies


def read_others(
    ask: Request, option: Option, rulesets: Sequence[Ruleset | None] = ()
) -> list[Company]:
    """The companies of a second list, such as peers: an option whose kind is `FILES`.

    From Python it may hold companies in place of files. None given is an empty list.
    """
    if (given := ask[option]) is None:
        return []
    named = [rules for rules in rulesets if rules]
    if are_paths(given):
        companies = _from_files(_as_paths(given), ask, vocabulary(*named), {})
    else:
        companies = _from_data(given, named)
    return companies if ask[ESTIMATES] else list(map(without_estimates, companies))


def are_paths(given: object) -> bool:
    """Whether this is the name of a file or folder, or a list of such names."""
    each = given if isinstance(given, list | tuple) and given else [given]
    return all(isinstance(one, str | PathLike) for one in each)


def read_company(ask: Request, rulesets: Sequence[Ruleset | None] = ()) -> Company:
    """The company that a request gives. Several are refused."""
    companies = read_companies(ask, rulesets)
    if ask.left_out and ONLY not in ask:
        raise CompanyError(*ask.left_out_faults)
    if len(companies) == 1:
        return companies[0]
    cause = f"it holds {len(companies):,} companies, and this command takes one"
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


def _from_files(
    paths: Iterable[Path], ask: Request, known: Vocabulary, schedules: dict[str, Any]
) -> list[Company]:
    """The companies of each file that can be read. The others are put in `ask.left_out`."""
    options = {"units": ask[UNITS], "encoding": ask[ENCODING], "is_statement": STATEMENT in ask}
    with ask.uploads_only():
        files, others = (list(paths), []) if STATEMENT in ask else files_in(paths)
        if schedules and len(files) > 1:
            cause = f"it is not known which of the {len(files):,} files they belong to"
            remedy = "Put the rows in that company's own file, or give that file alone."
            raise CompanyError(Fault(listed(list(schedules)), cause, remedy))
        if others:
            ask.tell(f"Passed over, as not company files: {listed([*map(str, others)], 5)}.")
        found = read_files(files, known, ask, {**options, "schedules": schedules})
    return all_but_the_bad(found, ask)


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
    wanted = squash(ask[ONLY])
    chosen = [
        company
        for company in companies
        if wanted == squash(company.name) or (wanted and wanted.zfill(5) == company.naic_code)
    ]
    if not chosen:
        names = [company.name or company.naic_code for company in companies]
        remedy = suggest(ask[ONLY], names, "Give a name or NAIC code from the file.")
        missing = Fault(place_of(ask), f"it has no company {ask[ONLY]!r}", remedy)
        raise CompanyError(missing, *ask.left_out_faults)
    return chosen

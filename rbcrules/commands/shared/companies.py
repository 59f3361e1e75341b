"""The options that give a command its companies, and the one function that reads them."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from rbcrules.commands.shared.options import FILE, TEXT, Option, flag, several
from rbcrules.commands.shared.progress import page_progress
from rbcrules.commands.shared.request import Request
from rbcrules.errors import CompanyError, Fault, suggest
from rbcrules.inputs.case import without_estimates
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
COMPANY_FILE = Option("file", "FILE", FILE, "A company file or statement PDF.")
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
        companies = _from_file(ask, vocabulary(*named))
    else:
        raise CompanyError(Fault("company", "it is missing", COMPANY.help))
    companies = companies if ask[ESTIMATES] else list(map(without_estimates, companies))
    return _chosen(companies, ask) if ONLY in ask else companies


def read_company(ask: Request, rulesets: Sequence[Ruleset | None] = ()) -> Company:
    """The company that a request gives. Several are refused."""
    companies = read_companies(ask, rulesets)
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
    return str(ask[COMPANY_FILE] or ask[STATEMENT] or "company")


def _from_file(ask: Request, known: Vocabulary) -> list[Company]:
    from rbcrules.engine.reading import read_with_estimates
    from rbcrules.inputs.company.schedules.lists import by_name

    path = ask[STATEMENT] if STATEMENT in ask else ask[COMPANY_FILE]
    short = [(option.key, file) for option in _SHORT_FOR_SCHEDULES for file in ask[option]]
    has_bar = ask.shows_progress and Path(path).suffix.casefold() == ".pdf"
    with page_progress(is_wanted=has_bar) as progress, ask.uploads_only():
        return read_with_estimates(
            path,
            known,
            units=ask[UNITS],
            schedules=by_name([*short, *ask[SCHEDULES]]),
            encoding=ask[ENCODING],
            is_statement=STATEMENT in ask,
            progress=ask.on_page or progress,
        )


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
        raise CompanyError(Fault(place_of(ask), f"it has no company {ask[ONLY]!r}", remedy))
    return chosen

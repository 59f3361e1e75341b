"""The arguments that several commands share."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Literal, NamedTuple

import click

from rbcrules.api import Prefer, read_companies
from rbcrules.catalog.selection import Day, select
from rbcrules.cli.output import Command, tell
from rbcrules.cli.progress import page_progress
from rbcrules.errors import CompanyError, Fault, suggest
from rbcrules.inputs.company.names import squash
from rbcrules.inputs.company.record import Company
from rbcrules.rules.model.ruleset import Ruleset

FILE = click.Path(path_type=Path, readable=False)

as_of_option = click.option(
    "--as-of", metavar="DATE", help="Count only what had been adopted by then, as 2025-05-10."
)
rules_option = click.option(
    *("--rules", "spec"),
    metavar="SPEC",
    help="The ruleset, as 2025 or 2025+2025-13-L. Default: the file's year, else latest.",
)
notices_option = click.option(
    *("--notices", "detail"),
    is_flag=True,
    callback=lambda _, __, is_given: "all" if is_given else "routine",
    help="List every notice in full, with the ids that a file uses.",
)
page_option = click.option(
    "--page", "pages", metavar="PAGE", multiple=True, help="Only this page. May be repeated."
)


class CompanyFile(NamedTuple):
    """What `company_options` gathers. A command takes them as `**source`."""

    file: Path
    company: str | None = None
    units: Literal["dollars", "thousands", "millions"] | None = None
    schedules: Sequence[tuple[str, Path]] = ()
    prefer: Prefer = None
    encoding: str | None = None

    @property
    def paths(self) -> list[Path | None]:
        return [self.file, *(path for _, path in self.schedules)]

    def read(self, rulesets: Sequence[Ruleset] = ()) -> list[Company]:
        """The file's companies, or the one that `--company` names."""
        from rbcrules.inputs.company.schedules.lists import by_name

        with page_progress(is_wanted=self.file.suffix.casefold() == ".pdf") as progress:
            companies = read_companies(
                self.file,
                rules=rulesets,
                units=self.units,
                encoding=self.encoding,
                schedules=by_name(self.schedules),
                progress=progress,
            )
        if self.company is None:
            return companies
        wanted = squash(self.company)
        chosen = [
            company
            for company in companies
            if wanted == squash(company.name) or (wanted and wanted.zfill(5) == company.naic_code)
        ]
        if not chosen:
            names = [company.name or company.naic_code for company in companies]
            remedy = suggest(self.company, names, "Give a name or NAIC code from the file.")
            raise CompanyError(Fault(str(self.file), f"it has no company {self.company!r}", remedy))
        return chosen

    def read_one(self, rulesets: Sequence[Ruleset] = ()) -> Company:
        first, *others = self.read(rulesets)
        if others:
            cause = f"it holds {len(others) + 1:,} companies, and this command takes one"
            remedy = f'Choose it, as in --company "{first.name or first.naic_code}".'
            raise CompanyError(Fault(str(self.file), cause, remedy))
        return first


def _schedule_option(flag: str, help: str) -> Callable[[Command], Command]:
    """`--schedule NAME=FILE`, or `--NAME FILE` for short. All are gathered in `schedules`."""
    name = "" if flag == "--schedule" else flag.removeprefix("--")

    def gather(context: click.Context, _: click.Parameter, values: Sequence[str]) -> None:
        found = context.params.setdefault("schedules", [])
        for value in values:
            schedule, _equals, file = (name, "=", value) if name else value.partition("=")
            if not schedule.strip() or not file:
                example = "a file" if name else "NAME=FILE, as in treaties=modco.csv"
                raise click.BadParameter(f"{value!r} is not {example}.")
            found.append((schedule.strip(), _expanded(file)))

    metavar = "FILE" if name else "NAME=FILE"
    return click.option(
        flag, metavar=metavar, multiple=True, expose_value=False, callback=gather, help=help
    )


def _expanded(file: str) -> Path:
    """A shell leaves the ~ of NAME=~/file as it is."""
    with suppress(RuntimeError):
        return Path(file).expanduser()
    return Path(file)


def company_options(command: Command) -> Command:
    """The FILE argument and the options for reading it. Put it above any other argument."""
    options = [
        click.argument("file", type=FILE),
        click.option("--company", metavar="NAME", help="Only this company, by name or NAIC code."),
        click.option(
            "--units",
            type=click.Choice(["dollars", "thousands", "millions"], case_sensitive=False),
            help="What the file's amounts are in.",
        ),
        click.option("--encoding", metavar="NAME", help="A text file's encoding, as windows-1251."),
        _schedule_option("--holdings", "A file of bonds, one a row, as Schedule D lists them."),
        _schedule_option("--treaties", "A file of modco treaty rows."),
        _schedule_option("--captives", "A file of captive rows."),
        _schedule_option("--schedule", "A file of any schedule's rows. May be repeated."),
        click.option(
            "--prefer",
            type=click.Choice(["detail", "totals"], case_sensitive=False),
            help="Which to use where a total and its detail disagree.",
        ),
    ]
    for option in reversed(options):
        command = option(command)
    return command


def rules_for(company: Company, named: Ruleset | None, as_of: Day) -> Ruleset:
    """The ruleset named, or else that of the company's year, or else the latest."""
    tell_of_missing_year([company], named)
    return named or select(company.year or "latest", as_of=as_of)


def tell_of_missing_year(companies: Sequence[Company], named: Ruleset | None) -> None:
    if named is None and not all(company.year for company in companies):
        tell("Where the file gives no year, the latest rules are used. --rules chooses others.")

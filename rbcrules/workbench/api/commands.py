"""The table of commands, from which the routes and their OpenAPI description are both made."""

from collections.abc import Callable
from typing import NamedTuple

from rbcrules.common.envelope import Json
from rbcrules.outputs import DOCUMENT_FORMATS, Makers
from rbcrules.workbench.api import company_commands as company
from rbcrules.workbench.api import fields as f
from rbcrules.workbench.api import rule_commands as rule
from renderers.company_files import COMPANY_FORMATS

_REPORTS = ("json", *DOCUMENT_FORMATS)
_TABLES = (*_REPORTS, "csv", "xlsx")
_DOCUMENTS = tuple(dict.fromkeys(("html", *DOCUMENT_FORMATS)))
_FOR_A_YEAR = {**f.COMPANY, "rules": f.RULES}
_FOR_SEVERAL = {**f.COMPANY, "rules": f.SEVERAL_RULES}


class Command(NamedTuple):
    """The first of `formats` is the default. `gives` are the keys that its JSON always has."""

    run: Callable[[Json], Makers]
    summary: str
    fields: Json
    required: tuple[str, ...] = ()
    formats: tuple[str, ...] = _TABLES
    gives: tuple[str, ...] = ("schema", "results")
    method: str = "POST"

    @property
    def schema(self) -> Json:
        """That of its request's body, or for a GET of its query."""
        format = {"enum": [*self.formats], "default": self.formats[0]}
        common = {"as_of": f.AS_OF, "format": format | {"description": "Name the answer's format."}}
        own = {"proposals": f.PROPOSALS} if self.method == "POST" else {}
        return {
            "type": "object",
            "properties": self.fields | own | common,
            "required": [*self.required],
            "additionalProperties": False,
        }


COMMANDS = {
    "calc": Command(
        company.calc,
        "A company's RBC, ratio and action level",
        {**_FOR_A_YEAR, "pages": f.PAGES, "lines": f.LINES},
    ),
    "compare": Command(
        company.compare,
        "A company's RBC under several rulesets",
        {**f.COMPANY, "base": f.RULES, "alternatives": f.ALTERNATIVES, "lines": f.LINES},
        ("base", "alternatives"),
    ),
    "impact": Command(company.impact, "What each open or newly adopted proposal does", _FOR_A_YEAR),
    "explain": Command(
        company.explain,
        "One line, down to its inputs and factors",
        {**_FOR_A_YEAR, "cell": f.CELL, "depth": f.DEPTH},
        ("cell",),
        _REPORTS,
        ("schema", "ruleset", "root"),
    ),
    "sweep": Command(
        company.sweep,
        "A company at several values of an option, factor or input",
        _FOR_A_YEAR | f.SWEEP,
        ("vary",),
        (*_TABLES, "svg"),
    ),
    "whatif": Command(
        company.whatif,
        "A company before and after changes to its inputs",
        {**_FOR_SEVERAL, "changes": f.CHANGES},
        ("changes",),
    ),
    "solve": Command(
        company.solve, "The input that reaches a target", _FOR_SEVERAL | f.SOLVE, ("target",)
    ),
    "marginal": Command(
        company.marginal, "The ACL for one more dollar of each input", _FOR_SEVERAL
    ),
    "workbook": Command(
        company.workbook, "A workbook of live formulas", _FOR_SEVERAL, ("rules",), ("xlsx",)
    ),
    "import": Command(
        company.import_,
        "A statement, or any company, as a company file",
        _FOR_A_YEAR,
        formats=tuple(dict.fromkeys(("json", *COMPANY_FORMATS))),
        gives=(),
    ),
    "diff": Command(
        rule.diff,
        "What differs between two rulesets",
        {"old": f.OLD, "new": f.NEW},
        ("old",),
        _REPORTS,
        ("schema", "changes"),
    ),
    "redline": Command(
        rule.redline,
        "The redline of a proposal, or between two rulesets",
        {"old": f.OLD, "new": f.NEW, "pages": f.PAGES, "notes": f.NOTES, **f.REDLINE},
        ("old",),
        _DOCUMENTS,
    ),
    "show": Command(
        rule.show,
        "A ruleset's blanks and instructions",
        {"rules": f.RULES, "pages": f.PAGES, "notes": f.NOTES},
        ("rules",),
        _DOCUMENTS,
    ),
    "template": Command(
        rule.template,
        "An input workbook to fill in",
        {"rules": f.SEVERAL_RULES, "pages": f.PAGES, "totals": f.TOTALS},
        formats=("xlsx", "csv"),
    ),
    "new": Command(
        rule.new,
        "A proposal file to start from",
        {"base": f.RULES, "pages": f.PAGES, "from": f.PROPOSAL, "wording": f.WORDING},
        formats=("toml",),
    ),
    "check": Command(
        rule.check,
        "A proposal file's classification, conflicts and cautions, or its faults",
        {"proposal": f.PROPOSAL},
        formats=_REPORTS,
        gives=("schema", "valid"),
    ),
    "site": Command(rule.site, "The static site, zipped", {}, formats=("zip",), method="GET"),
    "rulesets": Command(
        rule.rulesets,
        "The years, with their versions and proposals",
        {"all": f.ALL},
        formats=_REPORTS,
        gives=("schema", "rulesets"),
        method="GET",
    ),
    "proposals": Command(
        rule.proposals,
        "The register of proposals, or the record of one",
        f.REGISTER,
        formats=_REPORTS,
        gives=("schema", "notes"),
        method="GET",
    ),
}

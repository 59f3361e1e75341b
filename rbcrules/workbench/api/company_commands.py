"""The commands that take a company. Each goes from a valid request to its outputs."""

import binascii
from base64 import b64decode
from collections.abc import Sequence

from rbcrules import api
from rbcrules.analysis import explanation
from rbcrules.analysis.comparison import compare_all
from rbcrules.analysis.planning.marginal import marginal_all
from rbcrules.analysis.planning.solve import read_target, solve_all
from rbcrules.analysis.planning.whatif import whatif_all
from rbcrules.analysis.proposal_impact import impact_all
from rbcrules.analysis.sweep import sweep_all
from rbcrules.analysis.sweep_target import rules_to_sweep, starting_rules
from rbcrules.analysis.sweep_values import read_variation
from rbcrules.catalog.selection import read_date, select, select_all
from rbcrules.common.envelope import Json
from rbcrules.common.user_files import only_files
from rbcrules.engine.engine import calculate_all
from rbcrules.errors import CompanyError, Fault
from rbcrules.inputs.company.record import Company
from rbcrules.outputs import Makers, of_companies
from rbcrules.rules.model.ruleset import Ruleset
from rbcrules.workbench.api.fields import COMPANY

_WITH_A_FILE = ("file", "schedules", "units", "encoding")


def _companies(body: Json, rulesets: Sequence[Ruleset]) -> list[Company]:
    if "company" in body:
        if extra := [key for key in _WITH_A_FILE if key in body]:
            remedy = "Leave it out, or send the company as `file`."
            raise CompanyError(Fault(extra[0], "it does not go with `company`", remedy))
        return api.as_companies(body["company"], rulesets)
    if "file" not in body:
        raise CompanyError(Fault("company", "it is missing", COMPANY["company"]["description"]))
    schedules = body.get("schedules", {})
    with only_files(_contents([body["file"], *schedules.values()])):
        return api.read_companies(
            body["file"]["name"],
            rules=rulesets,
            units=body.get("units"),
            encoding=body.get("encoding"),
            schedules={name: file["name"] for name, file in schedules.items()},
        )


def _contents(files: Sequence[Json]) -> dict[str, bytes]:
    found = {}
    for file in files:
        if (name := file["name"]) in found:
            raise CompanyError(Fault(name, "two files have this name", "Rename one."))
        try:
            found[name] = b64decode("".join(file["base64"].split()), validate=True)
        except (binascii.Error, ValueError):
            remedy = "Encode the file's bytes as standard base64."
            raise CompanyError(Fault(name, "its content is not base64", remedy)) from None
    return found


def _only_company(body: Json, rulesets: Sequence[Ruleset]) -> Company:
    first, *others = _companies(body, rulesets)
    if others:
        cause = f"there are {len(others) + 1:,} companies, and this command takes one"
        raise CompanyError(Fault("company", cause, "Send them one at a time."))
    return first


def _rulesets(body: Json) -> list[Ruleset]:
    return select_all(body.get("rules"), as_of=body.get("as_of"))


def _own_rules(body: Json, company: Company) -> Ruleset:
    return select(company.year or "latest", as_of=body.get("as_of"))


def calc(body: Json) -> Makers:
    named, day = _rulesets(body), read_date(body.get("as_of"))
    rules = next(iter(named), None)
    results = calculate_all(_companies(body, named), rules, body.get("prefer"), as_of=day)
    return of_companies.calc(results, body.get("pages", ()), lines=body.get("lines", False))


def compare(body: Json) -> Makers:
    base, *others = select_all([body["base"], *body["alternatives"]], as_of=body.get("as_of"))
    found = compare_all(_companies(body, [base, *others]), base, others, body.get("prefer"))
    return of_companies.compare(found, lines=body.get("lines", False))


def impact(body: Json) -> Makers:
    named, day = _rulesets(body), read_date(body.get("as_of"))
    rules = next(iter(named), None)
    found = impact_all(_companies(body, named), rules, body.get("prefer"), as_of=day)
    return of_companies.impact(found)


def explain(body: Json) -> Makers:
    company = _only_company(body, named := _rulesets(body))
    rules = named[0] if named else _own_rules(body, company)
    result = api.calculate(company, rules, prefer=body.get("prefer"))
    return of_companies.explain(explanation.explain(result, body["cell"], body.get("depth")))


def sweep(body: Json) -> Makers:
    (name, values), day = read_variation([body["vary"]]), body.get("as_of")
    named = starting_rules(body["rules"], name, values[0], day) if "rules" in body else None
    found = _companies(body, [named] if named else [])
    rules, cells = named or rules_to_sweep(found, day), body.get("cells", ())
    return of_companies.sweep(sweep_all(found, rules, name, values, cells, body.get("prefer")))


def _to_plan(body: Json) -> tuple[list[Company], list[Ruleset]]:
    found = _companies(body, named := _rulesets(body))
    return found, named or ([_own_rules(body, found[0])] if "as_of" in body else [])


def whatif(body: Json) -> Makers:
    found, rulesets = _to_plan(body)
    return of_companies.whatif(whatif_all(found, body["changes"], rulesets, body.get("prefer")))


def solve(body: Json) -> Makers:
    found, rulesets = _to_plan(body)
    cell, value = (
        (body["target"], body["value"]) if "value" in body else read_target(body["target"])
    )
    vary = body.get("vary", body.get("for"))
    return of_companies.solve(solve_all(found, cell, value, vary, rulesets, body.get("prefer")))


def marginal(body: Json) -> Makers:
    return of_companies.marginal(marginal_all(*_to_plan(body), body.get("prefer")))


def workbook(body: Json) -> Makers:
    base, *others = _rulesets(body)
    company = _only_company(body, [base, *others])
    return of_companies.workbook(compare_all([company], base, others, body.get("prefer"))[0])


def import_(body: Json) -> Makers:
    company = _only_company(body, named := _rulesets(body))
    return of_companies.company_file(company, next(iter(named), None))

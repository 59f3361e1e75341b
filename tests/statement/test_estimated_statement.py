"""A statement gets estimates of what it lacks, which last through every format."""

from functools import cache

import pytest

import rbcrules
import renderers
from rbcrules.engine.estimates.from_statement import estimates_for
from rbcrules.engine.estimates.methods import methods, recipe
from rbcrules.inputs.company.vocabulary import vocabulary
from rbcrules.rules.formula.parser import parse
from rbcrules.rules.model.index import index_of
from tests.statement.test_reading import M, plain, read
from tests.support.by_hand import RISKS, by_hand
from tests.support.commands import refusal, run, run_json, words
from tests.support.statement_figures import NOTE_32
from tests.support.statements import EXAMPLE, FILED_ACL, statement


@cache
def company():
    return rbcrules.read_statement(EXAMPLE)


def ends(estimate):
    return estimate.low, estimate.central, estimate.high


def test_methods_worked_by_hand():
    found, amounts = company().estimates, company().amounts
    bonds = sum(v for k, v in amounts.items() if k.startswith("bonds_") and "exempt" not in k)
    count = 824 * (bonds / 16e9) ** (1 / 3)
    assert ends(found["bond_issuers"]) == pytest.approx((count / 2, count, 3 * count), abs=0.5)
    # Earned premiums are 11 million, and claim reserves 6 million.
    assert ends(found["other_health_rbc"]) == (0, 1267 * 1100, 2 * 1267 * 1100)
    payout = 260 * M - amounts["supplemental_contract_reserves"]
    assert ends(found["annuity_reserves"]) == (payout, payout, payout + 10 * M)
    # Individual reserves of 3,110 million are 2,510 net; the other parts have no medium risk.
    figures = {name: origin.amount for name, origin in plain().figures.items()}
    life = sum(
        amounts.get(f"{k}_reserves", 0) for k in ("ordinary", "industrial", "group", "credit")
    )
    modco = 1 + (figures["modco_assumed_life"] - figures["modco_ceded_life"]) / (2890 * M + life)
    medium = found["tested_medium_risk_reserves_value"], found["medium_risk_reserves_value"]
    assert medium[1].central == pytest.approx(900 * M * 2510 / 3110 * modco * 800 / 2890, abs=1)
    assert sum(e.central for e in medium) == pytest.approx(900 * M * 2510 / 3110 * modco, abs=1)


def test_before_2025_every_class_is_ceded_in_one_share():
    found = read(statement(2024))
    got = {name: each.amount for name, each in (*found.origins.items(), *found.figures.items())}
    ceded = (
        "funds_withheld_unauthorized",
        "funds_withheld_coinsurance",
        "modco_ceded_life",
        "modco_ceded_health",
    )
    assumed = ("funds_held_by_cedants", "modco_assumed_life", "modco_assumed_health")
    outside = (
        "policy_loans",
        "derivatives_and_receivables",
        "affiliated_life_stock",
        "affiliated_other_stock",
    )
    net, less, out = (
        sum(got.get(name, 0) for name in names) for names in (ceded, assumed, outside)
    )
    share, credit = (
        (net - less) / (got["invested_assets"] - out),
        estimates_for(found)["bond_reduction"],
    )
    assert [end / credit.basis for end in ends(credit)] == pytest.approx(
        [0.9 * share, share, 1.1 * share], rel=1e-5
    )


def test_no_filed_acl_enters_a_method():
    origins = dict(plain().origins)
    origins |= {k: v._replace(amount=v.amount * 9) for k, v in origins.items() if "acl" in k}
    assert estimates_for(plain()._replace(origins=origins)) == company().estimates


def test_every_name_in_a_method_means_something():
    index, (steps, rules, stand_ins, _) = index_of(rbcrules.select("latest")), recipe()
    known = {*steps, *stand_ins, *plain().figures, *vocabulary().units, *index.factors, "year"}
    known |= {constant.id for method in methods().values() for constant in method.constants}
    formulas = [*steps.values(), *(f for rule in rules for f in (*rule.range, rule.when))]
    formulas += [formula for _, each in stand_ins.values() for formula in each]
    names = {name for formula in formulas for name in parse(formula).names("name")}
    cells = {name.removeprefix("on_ceded_").removeprefix("on_assumed_") for name in names}
    assert cells - known == set()
    assert {rule.input for rule in rules} <= vocabulary().units.keys()
    assert steps.keys().isdisjoint(vocabulary().units)


def test_a_table_that_is_absent_widens_its_estimates_and_says_so():
    name = "high_risk_reserves_value"
    sheets = [sheet for sheet in statement() if NOTE_32 not in sheet.titles]
    usual, wider = company().estimates[name], estimates_for(read(sheets))[name]
    assert wider.low < usual.low and wider.high > usual.high
    assert "Note 32" in wider.caution and not usual.caution


@pytest.mark.parametrize("format", ["toml", "json", "csv", "xlsx"])
def test_an_imported_file_keeps_the_estimates(format, tmp_path):
    run("import", EXAMPLE, "-o", path := tmp_path / f"company.{format}")
    (imported,) = rbcrules.read_companies(path)
    assert (imported.estimates, imported.amounts) == (company().estimates, company().amounts)


def test_a_list_has_low_central_and_high_beside_the_amount(tmp_path):
    (path := tmp_path / "c.csv").write_text(
        'Name,Value,Low,Central,High\nc1o,300,,,\nC-3a,,0,"1,500",4000\nc2,7,1,2,3\n', "utf-8"
    )
    (result,) = run_json("calc", path, "--units", "thousands")["results"]
    assert [result["values"][id_] for id_ in ("c1o", "c3a", "c2")] == [300e3, 1500e3, 7e3]
    assert [each["id"] for each in result["estimate"]["inputs"]] == ["c3a"]
    assert run_json("calc", path, "--no-estimates")["results"][0]["values"]["c3a"] == 0
    path.write_text("Name,Value,Low,Central,High\nc1o,300\nc3a,,9,2,4\n", "utf-8")
    assert "cell C3" in refusal("calc", path)


def test_columns_headed_low_central_and_high_alone_are_still_three_companies(tmp_path):
    (path := tmp_path / "c.csv").write_text("Name,Low,Central,High\nc1o,1,2,3\n", "utf-8")
    assert [each["c1o"] for each in rbcrules.read_companies(path)] == [1, 2, 3]


def test_the_answer_leads_with_what_was_filed():
    said = words("compare", EXAMPLE, "2025", "+2025-13-L")
    ratio = company()["filed_tac"] / FILED_ACL
    assert f"Filed {ratio:,.0%} (CAL {ratio / 2:,.0%}). 2025-13-L " in said
    assert "would narrow this most" in said and "Before that, the estimate was" in said


def test_the_first_page_has_the_answer_a_chart_and_one_caution():
    report = rbcrules.report(rbcrules.compare(company(), "2025", "+2025-13-L"))
    blocks = report.sections[0].blocks
    assert [getattr(block, "style", "") for block in blocks].count("alert") == 1
    assert blocks[1].ranges[0][0]
    page = renderers.render(report, "markdown").decode().partition("</a>What is")[0]
    assert "est." not in page and "2025 rules" in page and "Year-end" not in page


def test_explain_shows_the_working_and_each_constant():
    note = rbcrules.explain(rbcrules.calculate(company()), "bond_issuers").root.note
    assert "by the rule" in note and "824 (assumed;" in note


def saved(**typed):
    origins = {k: {"place": o.place, "as_read": o.amount} for k, o in company().origins.items()}
    return dict(company()) | {"read_from": origins} | typed


def test_typing_the_filed_risks_and_capital_gives_exact_figures_and_no_marks():
    typed = {risk: (at + 2) * 7 * 10**6 for at, risk in enumerate(RISKS)} | {"tac": 600 * 10**6}
    filed = float(by_hand(typed, "2025")["acl"])
    comparison = rbcrules.compare(saved(**typed, filed_acl=filed, filed_tac=600e6), "2025", "2024")
    assert (comparison.base["acl"], comparison.base.estimate) == (filed, None)
    assert comparison.base.to_json()["marks"] == {}


def test_agreement_by_chance_keeps_its_marks():
    lacking = saved(bond_issuers=2000, estimates=None)
    result = rbcrules.calculate(lacking | {"filed_acl": rbcrules.calculate(lacking)["acl"]})
    assert result.marks["acl"] == " est." and "C-3a" in result.cautions[0]


def test_an_earlier_version_of_the_rules_loses_no_amount_and_still_ties():
    result = rbcrules.calculate(company(), "2025.1.0")
    kinds = [v for k, v in company().amounts.items() if k.startswith("collateral_loans_")]
    assert result["ba_collateral_loans_value"] == sum(kinds) > 0
    assert result["acl"] == pytest.approx(FILED_ACL, abs=2)

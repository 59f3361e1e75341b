"""A proposal at each stated limit works in every command, and one past it is refused."""

import re
from itertools import pairwise

import openpyxl
import pytest

import rbcrules
from rbcrules.errors import RuleError
from rbcrules.rules.model import limits
from rbcrules.rules.model.graph import graph_of
from tests.support.commands import INSURER, refusal, run, run_json, words
from tests.support.proposal_files import BODY_LINE, charge, correlation, edit, write


def cell(id_, formula):
    return edit("add", "cell", id_, formula=formula)


def chain(length, step="x{} + 1"):
    cells = (cell(f"x{n}", step.format(n - 1)) for n in range(1, length))
    return cell("x0", "1000") + "".join(cells)


def fields(depth):
    """The field `rbc` is one level deep, and each of these adds one."""
    names = ["rbc", *(f"g{n}" for n in range(1, depth))]
    added = (
        edit("add", "field", f"treaties.{name}", caption="G", formula=cited)
        for cited, name in pairwise(names)
    )
    return "".join(added) + charge(f"sum(treaties, {names[-1]})")


def each(kind, ids, **keys):
    return "".join(edit("add", kind, id_, **keys) for id_ in ids)


def choices(count):
    option = f'[option.o]\ndefault = "c0"\nchoices = {[f"c{n}" for n in range(count)]}\n'
    return option + edit("add", "paragraph", "p", 'when = { o = "c1" }', text="Words.")


def functions(count, formula="x"):
    rest = (formula.format(n - 1, n - 2) for n in range(2, count))
    return "".join(
        edit("add", "function", f"f{n}", 'parameters.x = "x"', caption="F", formula=text)
        for n, text in enumerate(["x", "x", *rest])
    )


def columns(count):
    page = edit("add", "page", "LR099", title="A page")
    added = (
        edit("add", "column", f"c{n}", page="LR099", number=str(n + 1), heading="H")
        for n in range(count)
    )
    return page + "".join(added)


def matrix(size):
    return edit("add", "matrix", "m", caption="M", risks=[f"r{n}" for n in range(size)], pairs=[])


SIZES = {
    "chain": (200, chain),
    "field depth": (80, fields),
    "edits": (2000, lambda n: each("paragraph", (f"p{at}" for at in range(n)), text="Words.")),
    "pages": (50, lambda n: each("page", (f"LR{100 + at}" for at in range(n)), title="A page")),
    "schedules": (50, lambda n: each("schedule", (f"s{at}" for at in range(n)), caption="S")),
    "columns": (50, columns),
    "functions": (200, functions),
    "choices": (64, choices),
    "risks": (50, matrix),
    "carries": (200, lambda n: chain(1) + '[[carry]]\nfrom = "gone"\nto = ""\n' * n),
}


@pytest.mark.parametrize("name", SIZES)
def test_both_sides_of_a_limit(name):
    most, body = SIZES[name]
    assert rbcrules.select(f"2025+{write(body(most))}").steps[-1].id == "mine"
    with pytest.raises(RuleError, match=rf"over.toml, line \d+.*(at most|more than) {most:,} "):
        rbcrules.select(f"2025+{write(body(most + 1), 'over')}")


def test_both_sides_of_the_limit_on_terms(monkeypatch):
    terms = graph_of(rbcrules.select("2025"))._terms
    monkeypatch.setattr(limits, "TERMS", terms + 4)
    assert rbcrules.select(f"2025+{write(cell('x', '1 + 2 + 3'))}")
    with pytest.raises(RuleError, match="terms in all"):
        rbcrules.select(f"2025+{write(cell('x', '1 + 2 + 3 + 4'), 'over')}")


def test_both_sides_of_the_limit_on_what_references_come_to():
    def quoting(times):
        function = edit(
            "add", "function", "f", f'parameters.x = "{"x" * 1000}"', formula="x", caption="F"
        )
        quotes = edit("add", "paragraph", "p", text="{formula:f}" * times)
        body = edit("add", "page", "LR099", title="A page") + function + quotes
        return f"2025+{write(body, f'times{times}', page='LR099')}"

    assert rbcrules.select(quoting(500))
    with pytest.raises(RuleError, match="over 500,000 characters"):
        rbcrules.select(quoting(501))


def test_both_sides_of_the_limit_on_the_edits_that_check_tries(monkeypatch):
    monkeypatch.setattr(limits, "EDITS_TRIED", 2)
    assert "LR025-A" in words("check", write(choices(2)))
    assert "more than 2 edits" in refusal("check", write(choices(3), "over"))


def diamond():
    steps = (
        cell(f"a{n}", f"max(a{n - 1}, b{n - 1})") + cell(f"b{n}", f"min(a{n - 1}, b{n - 1})")
        for n in range(1, 60)
    )
    return cell("a0", "1000") + cell("b0", "7") + "".join(steps) + charge("a59 + b59")


ROOTS = " * ".join(f"(1 + {'sqrt(' * n}x0 / x0{')' * n})" for n in range(1, 25))
# None of these would end if a shared part were worked out again at each use.
DEEP = {
    "a chain": (chain(170, "abs(" * 20 + "x{} + 1" + ")" * 20) + charge("x169"), 1169),
    "a diamond": (diamond() + functions(60, "f{}(x) + f{}(x)") + cell("x0", "9"), 1007),
    "roots": (chain(1) + charge(ROOTS), 2**24),
}


@pytest.mark.parametrize("name", DEEP)
def test_every_command_follows_a_deep_proposal(name):
    body, expected = DEEP[name]
    spec = f"2025+{write(body)}"
    explained = run_json("explain", INSURER, "longevity_rbc", "--rules", spec, "--depth", 999)
    assert explained["root"]["value"] == expected
    assert "LR025-A" in words("check", "mine.toml")
    for command in (
        ["redline", "mine.toml", "--format", "md"],
        ["show", spec, "--page", "LR025-A"],
    ):
        assert 1000 < len(run(*command).output) < 200_000
    run("workbook", INSURER, spec, "-o", "out.xlsx")


def test_a_cell_too_long_to_write_out_is_listed_in_the_redline():
    printed = words("redline", write(diamond()), "--format", "md")
    cited = set(re.findall(r"\b[ab]\d+\b", printed))
    assert cited and all(f"<ins>{id_.capitalize()}</ins>" in printed for id_ in cited)


def test_the_deepest_fields_can_be_worked_out_and_written():
    spec = f"2025+{write(fields(80))}"
    (company,) = rbcrules.read_companies(INSURER)
    expected = sum(row["rbc"] for row in company["treaties"])
    assert rbcrules.calculate(company, spec)["longevity_rbc"] == expected
    run("workbook", INSURER, spec, "-o", "out.xlsx")


@pytest.mark.parametrize(
    "body",
    [
        "".join(cell(f"x{n}", f"nothing{n}") for n in range(40)),
        "".join(edit("remove", "cell", f"nothing{n}") for n in range(40)),
        "".join(f"nothing{n} = 1\n" for n in range(40)),
    ],
    ids=["formulas", "edits", "keys"],
)
def test_a_file_that_is_wrong_throughout_is_not_read_to_its_end(body):
    with pytest.raises(RuleError) as raised:
        rbcrules.select(f"2025+{write(body)}")
    assert len(raised.value.faults) == 30


def test_long_names_of_schedules_make_a_template_that_reads_back():
    ids = [f"longevity_reinsurance_treaties_{end}" for end in ("ceded", "assumed")]
    body = each("schedule", ids, caption="S") + each("field", [f"{i}.v" for i in ids], caption="V")
    spec = f"2025+{write(body + charge(f'sum({ids[0]}, v) - sum({ids[1]}, v)'))}"
    run("template", "--rules", spec, "-o", "form.xlsx")
    book = openpyxl.load_workbook("form.xlsx")
    sheets = [sheet for sheet in book if sheet.title.startswith("Longevity reinsurance")]
    for sheet, amount in zip(sheets, (70, 20), strict=True):
        heading = next(c for row in sheet.iter_rows() for c in row if c.value == "v")
        heading.offset(1).value = amount
    book.save("form.xlsx")
    (company,) = rbcrules.read_companies("form.xlsx", rules=spec)
    assert sorted(company[id_][0]["v"] for id_ in ids) == [20, 70]


@pytest.mark.parametrize("dash", "–—−")
def test_a_dash_is_a_minus_in_a_factor_and_is_named_elsewhere(dash):
    rules = rbcrules.select(f"2025+{write(correlation(f'{dash}0.20'))}")
    assert graph_of(rules).factors["longevity_correlation"] == -0.2
    assert "plain minus" in refusal("check", write(charge(f"c0 {dash} 1")))
    assert "plain minus" in refusal("check", write(f"[[edit]]\nnew = {dash}0.2"))


@pytest.mark.parametrize("quote", "\"'")
@pytest.mark.parametrize("later", ["", "text = {0}\nMore words.\n{0}", "text = {0}More.{0}"])
def test_a_text_that_is_not_closed_is_placed_where_it_began(quote, later):
    three = quote * 3
    opened = edit("add", "paragraph", "p", f"text = {three}\nSome words.\n{quote * 2}")
    body = opened + chain(5) + edit("add", "paragraph", "q", later.format(three))
    assert f"line {BODY_LINE + 3}: the text that begins here" in refusal("check", write(body))


def test_a_number_used_twice_is_blamed_on_the_edit_that_gave_it():
    added = edit("add", "line", "extra", number="5", caption="Extra")
    for body, line in ((added + charge("extra"), 3), (charge("extra") + added, 8)):
        assert f"line {BODY_LINE + line}," in refusal("check", write(body))

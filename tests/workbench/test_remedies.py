"""Each front end words a remedy from its facts."""

import ast
import pickle
import re

import pytest

from rbcrules.errors import Advice, Fault, FileLine, suggest, worded
from rbcrules.inputs.case import Case, SetRows
from rbcrules.inputs.company.record import Company, ScheduleRow
from rbcrules.rules.model.notice import Notice
from rbcrules.workbench.remedies import ON_SCREEN, OVER_HTTP
from tests.support.commands import ROOT, refusal
from tests.support.workbench import Tab, as_file, faults_of, new_client

FLAG_OR_COMMAND = re.compile(r"--[a-z]|`rbcrules")


def test_all_advice_has_words_for_the_screen_and_none_there_names_a_flag():
    calls = [
        node
        for path in (ROOT / "rbcrules").rglob("*.py")
        if "Advice(" in (source := path.read_text(encoding="utf-8"))
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "Advice" and node.args[1:]
    ]
    assert {call.args[1].value for call in calls} == set(ON_SCREEN) >= set(OVER_HTTP)
    for call in calls:
        code, facts = call.args[1].value, {keyword.arg: "x" for keyword in call.keywords}
        for words in (ON_SCREEN[code], OVER_HTTP.get(code, "")):
            assert not FLAG_OR_COMMAND.search(words.format_map(facts))


def test_one_fault_in_the_words_of_each_front_end(tmp_path):
    (path := tmp_path / "c.csv").write_text("Amounts in thousands\nname,value\nc1o,5\n")
    assert "no --units was given. Give --units thousands, or" in refusal("calc", path)
    said = faults_of(new_client().post("/api/calc", json={"file": as_file(path)}))
    assert 'no `units` was given. Give `"units": "thousands"`, or' in said
    said = faults_of(Tab().upload("c.csv", path.read_bytes()))
    assert "no units were chosen for the file. Give thousands as the file's units, or" in said


def test_a_users_own_words_are_never_reworded():
    said = faults_of(Tab().upload("c.csv", "name,value\nc1o,x --units\n"))
    assert '"x --units"' in said


@pytest.mark.parametrize(
    "carried",
    [
        lambda advice: suggest("acll", ["acl"], advice),
        lambda advice: str(Fault("here", "wrong", advice)._replace(place="there")),
        lambda advice: Notice("code", "Wrong. " + advice, ruleset="x", names_ruleset=True).in_words,
        lambda advice: pickle.loads(pickle.dumps(Fault("", "wrong", "So: " + advice))).remedy,
    ],
)
def test_advice_keeps_its_facts_wherever_it_is_put(carried):
    text = carried(Advice("Try 2026+x.", "try-year", year=2026))
    assert text.endswith(" Try 2026+x.")
    assert worded(text, ON_SCREEN) == text.replace("Try 2026+x.", "Choose year-end 2026.")


def test_a_fault_is_still_three_fields_with_its_facts_beside_them():
    fault = Fault("new", "wrong", "Mend it.", key="number").within(FileLine("a, line 2.toml", 11))
    fault = pickle.loads(pickle.dumps(fault))
    assert fault == ("a, line 2.toml, line 11, new", "wrong", "Mend it.")
    assert (fault.key, fault.place.file, fault.place.line) == ("number", "a, line 2.toml", 11)


def test_a_notice_on_rows_goes_with_those_rows_whatever_its_words():
    said, rows = Notice("hidden-row", "Any words."), (ScheduleRow({"rbc": 1.0}),)
    case = Case(Company()).then(SetRows("treaties", rows, (said,)), SetRows("captives", rows, ()))
    assert case.then(SetRows("treaties", rows)).company.notices == (said,)
    assert case.then(SetRows("treaties", rows, ())).company.notices == ()

"""Runs the commands and examples in the docs, in a folder that has only the example files."""

import ast
import doctest
import re
import runpy
import shlex
import shutil
import tomllib
from itertools import takewhile

import pytest

import rbcrules
from rbcrules.rules.model.notice import _USUAL
from tests.support.commands import ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


@pytest.fixture
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "console")], ids=lambda p: p.name)
def test_commands_run_and_print_what_is_shown(page, beside_the_examples):
    for block in blocks(page, "console"):
        for example in re.split(r"^\$ ", block.replace("\\\n", " "), flags=re.M)[1:]:
            command, *shown = example.splitlines()
            program, *arguments = shlex.split(command, comments=True)
            if program == "cp":
                shutil.copy(*arguments)
                continue
            assert program == "rbcrules"
            printed = run(*arguments).output.splitlines()
            assert [line for line in shown if line not in (*printed, "", "...")] == [], command


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_python_examples_run(page, beside_the_examples):
    names = {}
    exec("\n".join(blocks(page, "python")), names)
    assert names["rbcrules"] is rbcrules


def test_the_packages_own_example():
    assert doctest.testmod(rbcrules) == (0, 3)


def test_generated_tables_are_fresh():
    generate = runpy.run_path(str(ROOT / "docs" / "generate.py"))
    files = generate["generated"]()
    stale = [path.name for path, text in files.items() if path.read_text(encoding="utf-8") != text]
    assert (len(files), stale) == (3, []), "Run python docs/generate.py"


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CHANGELOG.md"], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))
    for file, anchor in links:
        target = page.parent / file if file else page
        assert target.exists()
        assert not anchor or anchor in anchors(target), file


def first_column(page):
    """The names in backticks that begin the rows of a page's tables."""
    return re.findall(r"`([^`]+)`", " ".join(re.findall(r"^\| (.*?) \|", page, re.M)))


def codes_in(node):
    """The texts that a call gives to make a notice, or that are yielded with words to make one."""
    match node:
        case ast.Call(func, args) if ast.unparse(func).lower().endswith("notice"):
            given = takewhile(lambda arg: not isinstance(arg, ast.Starred), args[:2])
        case ast.Yield(ast.Tuple([code, ast.JoinedStr() | ast.Constant() | ast.Name()])):
            given = [code]
        case _:
            given = []
    constants = (each.value for each in given if isinstance(each, ast.Constant))
    return [value for value in constants if isinstance(value, str)][:1]


def test_the_manual_lists_every_notice_and_no_other():
    files = (ROOT / "rbcrules").rglob("*.py")
    nodes = (node for file in files for node in ast.walk(ast.parse(file.read_bytes())))
    issued = {code for node in nodes for code in codes_in(node)} | set(filter(None, _USUAL))
    for file in (*ROOT.glob("rbcrules/life/pages/*.toml"), *ROOT.glob("proposals/*.toml")):
        issued.update(re.findall(r'\bcode = "(.*?)"', file.read_text(encoding="utf-8")))
    tables = (ROOT / "docs" / "notices.md").read_text(encoding="utf-8").partition("\n## ")[2]
    assert set(first_column(tables)) == issued


def test_the_architecture_lists_the_layers_in_order():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    layers = " | ".join(project["tool"]["importlinter"]["contracts"][0]["layers"]).split(" | ")
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    listed = first_column(page.partition("## Layers")[2].partition("\n## ")[0])
    assert listed == layers
    folders = {f.parent.name for f in ROOT.glob("rbcrules/*/__init__.py")}
    assert folders <= {layer.partition(".")[2].partition(".")[0] for layer in listed}

"""Rewrites the versions, doc tables and names that follow from the rules: run it as a script."""

import json
import re
import subprocess
import sys
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path

import rbcrules
from rbcrules.catalog.selection import written_for
from rbcrules.catalog.shipped import frozen_versions, version_record
from rbcrules.inputs.company.vocabulary import SHIPPED_NAMES, names_in
from rbcrules.rules.changes.versions import release_due
from rbcrules.rules.model.parts import GRADES
from rbcrules.rules.model.ruleset import Page, Ruleset, option_terms
from rbcrules.rules.model.sources import SOURCES, citation_of
from rbcrules.rules.patching.variation import with_option

ROOT = Path(__file__).resolve().parent.parent
FILES = (ROOT / "CHANGELOG.md", ROOT / "docs" / "coverage.md")
VERSIONS = ROOT / "rbcrules" / "catalog" / "versions.toml"
_BLOCK = re.compile(r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)", re.S)


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def every_ruleset() -> Iterator[tuple[str, Ruleset]]:
    """Each year, then each modelled proposal that is in no year, on its own base."""
    for rules in rbcrules.rulesets():
        yield rules.spec, rules
    for proposal in rbcrules.proposals():
        if proposal.is_modelled and proposal.status().name != "adopted":
            options = option_terms(proposal.examples)
            yield proposal.id, written_for(proposal.id + options)[1]


def versions() -> str:
    years = rbcrules.rulesets()
    rows = [[years[0].version, f"`{years[0].digest}`", "the base", "", "", ""]]
    for before, rules in pairwise(years):
        diff = rbcrules.diff(before, rules)
        added = [step.id for step in rules.steps if step not in before.steps]
        last = [version_record()[year.year][-1]["calculation"] for year in (before, rules)]
        moves = "yes" if last[0] != last[1] else "no"
        listed = [", ".join(names) or "none" for names in (added, diff.pages)]
        rows.append([rules.version, f"`{rules.digest}`", *listed, diff.classification, moves])
    return table(
        ("Version", "Digest", "Adds", "Pages changed", "Change", "Formulas or factors change"), rows
    )


def calculates(page: Page) -> bool:
    """Whether it works anything out. A page may only list a schedule's rows."""
    return any(part.formula for part in (*page.cells.values(), *page.fields.values()))


def pages() -> str:
    """Each page that calculates, with its lines, and its factors and tier tables by grade."""
    rows = []
    for page in filter(calculates, rbcrules.select().pages.values()):
        grades = Counter(f.evidence.grade for f in (*page.factors.values(), *page.tiers.values()))
        ours = sum(line.our_number for line in page.lines.values())
        counts = (len(page.lines), ours, *(grades[grade] for grade in GRADES))
        rows.append([page.id, page.title, *(count or "" for count in counts)])
    return table(("Page", "Title", "Lines", "Numbered by us", *map(str.title, GRADES)), rows)


def citations() -> str:
    """How many of the latest year's factors and tier tables lead to a place and to an address."""
    cited = [
        citation_of(factor.evidence, factor.id, page.id)
        for page in rbcrules.select().pages.values()
        for factor in (*page.factors.values(), *page.tiers.values())
    ]
    counts = {
        "Factors and tier tables": len(cited),
        "Citing a document": sum(each.citation != SOURCES["ours"] for each in cited),
        "With a place in it": sum(bool(each.place) for each in cited),
        "With a link": sum(bool(each.address) for each in cited),
    }
    return table(list(counts), [list(counts.values())])


def amounts() -> str:
    """The pages that only list rows, and those that are cited but not held."""
    held = rbcrules.select().pages
    parts = (
        part for page in held.values() for part in (*page.lines.values(), *page.cells.values())
    )
    cited = set(re.findall(r"LR\d{3}", " ".join(part.source for part in parts)))
    kinds = {
        "Taken as amounts: enter the pre-tax RBC that they carry forward": cited - held.keys(),
        "Only a list of rows, which other pages add up": {
            page.id for page in held.values() if not calculates(page)
        },
    }
    return table(("Not calculated", "Pages"), [(k, ", ".join(sorted(v))) for k, v in kinds.items()])


def tracked() -> str:
    """By year-end, the adopted proposals that may move a figure and are not modelled."""
    found = defaultdict(list)
    for proposal in rbcrules.proposals():
        if proposal.status().name == "adopted" and not (proposal.is_modelled or proposal.no_effect):
            found[proposal.due].append(proposal.id)
    return table(("From", "Proposals"), [(year, ", ".join(found[year])) for year in sorted(found)])


TABLES = {f.__name__: f for f in (versions, pages, citations, amounts, tracked)}


def shipped_names() -> str:
    """Those of every year and proposal, under each choice of its options."""
    rulesets = [rules for _, rules in every_ruleset()]
    for rules in list(rulesets):
        for step in rules.steps:
            for name, option in step.proposal.options.items():
                rulesets += [with_option(rules, name, choice) for choice in option.choices]
    return json.dumps(names_in(rulesets), indent=0) + "\n"


def version_entries() -> str:
    """The record of versions, with an entry for each year that has changed since its release."""
    head, *entries = VERSIONS.read_text(encoding="utf-8").rstrip().split("\n\n")
    kept = [entry for entry in entries if entry.split('"')[1] in frozen_versions()]
    for year, releases in version_record().items():
        last = next((r for r in reversed(releases) if r.get("version") in frozen_versions()), None)
        if (due := release_due(rbcrules.select(year), last)) != last:
            kept.append("\n".join([f"[[{year}]]", *(f'{k} = "{v}"' for k, v in due.items())]))
    return "\n\n".join([head, *kept]) + "\n"


def generated() -> dict[Path, str]:
    """What each file should hold."""

    def refreshed(text: str) -> str:
        return _BLOCK.sub(lambda block: f"{block[1]}{TABLES[block[2]]()}{block[3]}", text)

    docs = {path: refreshed(path.read_text(encoding="utf-8")) for path in FILES}
    return {**docs, SHIPPED_NAMES: shipped_names()}


if __name__ == "__main__":
    if (entries := version_entries()) != VERSIONS.read_text(encoding="utf-8"):
        VERSIONS.write_text(entries, encoding="utf-8", newline="\n")
        # The tables quote the versions, which this process has already read.
        sys.exit(subprocess.call([sys.executable, __file__]))
    for path, text in generated().items():
        path.write_text(text, encoding="utf-8", newline="\n")

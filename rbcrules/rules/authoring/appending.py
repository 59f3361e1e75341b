"""Adds edits and questions to the text of a proposal file, and leaves the rest as it was typed."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from rbcrules.common.prose import differing
from rbcrules.rules.authoring.starter_edits import band_table, opening, remark
from rbcrules.rules.authoring.toml_writing import table_text
from rbcrules.rules.model.question import Question, Setting
from rbcrules.rules.model.ruleset import Ruleset
from rbcrules.rules.model.toml_text import parse_toml

Table = dict[str, Any]
_QUESTIONS_LEAD = remark(
    "Open questions. While there are any, every figure from this file is marked. Settle each by "
    "writing the edit that it needs, if any, and deleting its table. Or use `rbcrules revise` with "
    "--accept or --dismiss."
)
_GONE = "rbcrules_removed_table"


def edit_tables(rules: Ruleset, settings: Sequence[Setting]) -> list[Table]:
    """The edits that give these rules those values. A paragraph with no text is removed."""
    tables: dict[tuple[str, ...], Table] = {}
    for kind, page, id_, key, value, band in settings:
        part = rules.pages[page].parts_of(kind)[id_]
        named: Table = {"change": kind, "page": page, "id": id_}
        if band:
            old, new = ([band_table(*each) for each in part.bands] for _ in range(2))
            table = tables.setdefault((kind, page, id_, key), {**named, "old": old, "new": new})
            table["new"][band - 1]["factor"] = value
            continue
        if kind == "factor" and key == "value":
            table = {**named, "old": part.value, "new": value}
        elif kind == "paragraph" and not value:
            table = {"remove": kind, "page": page, "id": id_, "old": opening(part.text)}
        elif replacement := replacement_in(getattr(part, key), value):
            table = {**named, **({} if key == "text" else {"in": key}), **replacement}
        elif key == "text" and "$" not in (value[:1], part.text[:1]):
            table = {**named, "old": opening(part.text), "new": value}
        else:
            # Under its key, a text such as $floor cannot be taken for an option.
            table = {**named, "old": {key: opening(getattr(part, key))}, "new": {key: value}}
        tables[kind, page, id_, key] = table
    return list(tables.values())


def replacement_in(old: str, new: str, whole: str = "") -> Table | None:
    """The `find` and `replace` that turn `old` into `new`, if they are shorter than `old` itself.

    The words are found once in `old`, or in the `whole` that it is a part of.
    """
    for context in (2, 4, 8, 16):
        find, replace = differing(old, new, context)
        if find != old and (whole or old).count(find) == 1 and old.replace(find, replace) == new:
            return {"find": find, "replace": replace}
    return None


def with_tables(text: str, lead: str, name: str, tables: Iterable[Mapping[str, Any]]) -> str:
    """The file with these `[[name]]` tables at its end, beneath the comment `lead`."""
    written = [table_text(f"[[{name}]]", table) for table in tables]
    if not written:
        return text
    return "\n\n".join([text.rstrip("\n"), *filter(None, [lead]), *written]) + "\n"


def with_questions(text: str, questions: Iterable[Question]) -> str:
    def table(question: Question) -> Table:
        stated: Table = {key: value for key, value in question.to_json().items() if value}
        if question.suggested:
            stated["suggested"] = {k: v for k, v in stated["suggested"].items() if v != 0}
        return stated

    lead = "" if _QUESTIONS_LEAD in text else _QUESTIONS_LEAD
    return with_tables(text, lead, "question", map(table, questions))


def without_questions(text: str, positions: Iterable[int]) -> str:
    text = without_tables(text, "question", positions)
    return text if "[[question]]" in text else text.replace(_QUESTIONS_LEAD, "").rstrip() + "\n"


def without_tables(text: str, name: str, positions: Iterable[int]) -> str:
    """The file less its `[[name]]` tables at these positions, from 0. Comments among them stay."""
    import tomlkit

    document = tomlkit.parse(text)
    tables: Any = document.get(name, [])
    for at in sorted(set(positions), reverse=True):
        if isinstance(tables, tomlkit.items.Array):
            del tables[at]
            continue
        for key in list(tables[at]):
            del tables[at][key]
        # Deleting the table itself would take along the comments that head the next one.
        tables[at].raw_append(_GONE, at)
    gone = rf"^[ \t]*\[\[.*\n\n*((?:[ \t]*(?:#.*)?\n)*?)[ \t]*{_GONE}.*\n"
    return re.sub(gone, r"\1", tomlkit.dumps(document), flags=re.M).rstrip("\n") + "\n"


def with_factors(text: str, settings: Sequence[Setting]) -> tuple[str, list[Setting]]:
    """The file with the values of its `factors.PAGE.ID` keys changed, and the other settings.

    Those keys have the last word, so that an edit could not change them.
    """
    stated = parse_toml(text, "").get("factors", {})
    own = [
        each for each in settings if each.key == "value" and each.id in stated.get(each.page, ())
    ]
    if own:
        import tomlkit

        document: Any = tomlkit.parse(text)
        for setting in own:
            document["factors"][setting.page][setting.id] = setting.value
        text = tomlkit.dumps(document)
    return text, [each for each in settings if each not in own]


def with_keys(text: str, **keys: Any) -> str:
    """The file with these keys of its record set, or with None removed."""
    import tomlkit

    document = tomlkit.parse(text)
    for key, value in keys.items():
        if value is None:
            document.pop(key, None)
        else:
            document[key] = value
    return tomlkit.dumps(document)


def with_option(text: str, name: str, default: str) -> str:
    """The file with another default for one of its options."""
    import tomlkit

    document: Any = tomlkit.parse(text)
    document["option"][name]["default"] = default
    return tomlkit.dumps(document)

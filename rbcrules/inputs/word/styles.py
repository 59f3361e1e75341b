"""What a Word file's styles and lists add to its text: emphasis, bullets and numbers."""

import re
from collections import defaultdict

from rbcrules.inputs.word.package import MOST_NESTING, Element

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
VALUE = f"{W}val"
BULLET = "•"
_LOOKS = {f"{W}{tag}": tag for tag in ("strike", "dstrike", "u", "b", "vanish")}
_OFF = ("0", "false", "off", "none")
_ROMAN = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")

Look = dict[str, bool]


def value_of(element: Element | None, *path: str) -> str:
    """The `w:val` of the element at a path of tags, or nothing."""
    found = None if element is None else element.find("/".join(W + tag for tag in path))
    return "" if found is None else found.get(VALUE, "")


class Styles:
    def __init__(self, styles: Element | None, numbering: Element | None) -> None:
        self._styles = _by(styles, "style", "styleId")
        self._lists = _by(numbering, "num", "numId")
        self._kinds_of_list = _by(numbering, "abstractNum", "abstractNumId")
        self._counts: dict[str, dict[int, int]] = defaultdict(dict)
        self._known: dict[str, tuple[str, Look, Element | None]] = {}

    def of(self, id_: str) -> tuple[str, Look, Element | None]:
        """A style's name, its look and the list that it belongs to, with all that it inherits."""
        if id_ not in self._known:
            chain: list[Element] = []
            style = self._styles.get(id_)
            while style is not None and len(chain) < MOST_NESTING:
                chain.append(style)
                style = self._styles.get(value_of(style, "basedOn"))
            look: Look = {}
            for each in reversed(chain):
                look |= _stated(each.find(f"{W}rPr"))
            lists = (found for each in chain for found in each.iterfind(f"{W}pPr/{W}numPr"))
            name = value_of(self._styles.get(id_), "name") or id_
            self._known[id_] = name.casefold(), look, next(lists, None)
        return self._known[id_]

    def look(self, properties: Element | None, inherited: Look) -> Look:
        if properties is None:
            return inherited
        return inherited | self.of(value_of(properties, "rStyle"))[1] | _stated(properties)

    def label(self, item: Element | None, side: str, *, counts: bool) -> str:
        """The bullet or number of a list's next item. One that `counts` uses its number up.

        Each `side` of a document's tracked changes is counted apart.
        """
        id_, depth = value_of(item, "numId"), _whole(value_of(item, "ilvl"), 0)
        if id_ in ("", "0"):
            return ""
        kind = self._kinds_of_list.get(value_of(self._lists.get(id_), "abstractNumId"))
        levels = {_whole(key, 0): level for key, level in _by(kind, "lvl", "ilvl").items()}
        if value_of(levels.get(depth), "numFmt") in ("", "bullet"):
            return BULLET
        seen = {at: count for at, count in self._counts[side + id_].items() if at <= depth}
        seen[depth] = seen.get(depth, _whole(value_of(levels[depth], "start"), 1) - 1) + 1
        if counts:
            self._counts[side + id_] = seen

        def number(match: re.Match[str]) -> str:
            at = int(match[1]) - 1
            return _spelt(seen.get(at, 1), value_of(levels.get(at), "numFmt"))

        return re.sub(r"%(\d)", number, value_of(levels[depth], "lvlText")[:40])


def _by(parent: Element | None, tag: str, key: str) -> dict[str, Element]:
    children = () if parent is None else parent.iterfind(W + tag)
    return {child.get(W + key, ""): child for child in children}


def _stated(properties: Element | None) -> Look:
    look = {}
    for each in () if properties is None else properties:
        if name := _LOOKS.get(each.tag):
            look[name] = each.get(VALUE) not in _OFF
        elif each.tag == f"{W}vertAlign":
            look["raised"] = each.get(VALUE) == "superscript"
    return look


def _whole(text: str, otherwise: int) -> int:
    return int(text) if text.isdecimal() and len(text) < 5 else otherwise


def _spelt(number: int, form: str) -> str:
    words = str(number)
    if form.endswith("Letter"):
        words = chr(ord("a") + (number - 1) % 26) * ((number - 1) // 26 + 1)
    elif form.endswith("Roman") and number < 40:
        words = "x" * (number // 10) + _ROMAN[number % 10]
    return words.upper() if form.startswith("upper") else words

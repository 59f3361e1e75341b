"""Reads a workbook's text: that of cells, and the remarks in comments, text boxes and margins."""

import re
from collections.abc import Iterator
from contextlib import suppress
from xml.etree.ElementTree import Element, ParseError
from zipfile import BadZipFile

from rbcrules.common.regex import regex
from rbcrules.errors import CompanyError
from rbcrules.inputs.company.xlsx.archive import FALSE, Archive, local_name

_ESCAPE = regex(r"_x([0-9A-Fa-f]{4})_")
_RAISED = str.maketrans("0123456789()", "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾")
_STRUCK = "\N{COMBINING LONG STROKE OVERLAY}"
_MARGIN_CODE = regex(r'&(?:"[^"]*"|K[0-9A-F+-]{6}|\d{1,2}|[A-Z])')


def unescaped(text: str) -> str:
    """Excel writes a control character as `_x000D_`, and one past U+FFFF as two such codes."""
    if "_x" not in text:
        return text
    halves = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text)
    return halves.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def text_of(item: Element) -> str:
    """A string's text. Raised and struck digits stay marked, so that they join no amount."""
    if len(item) == 1 and item[0].tag.endswith("}t"):
        return unescaped(item[0].text or "")
    texts = []
    for run in item:
        if local_name(run.tag) == "t":
            texts.append(run.text or "")
        elif local_name(run.tag) == "r":
            text = run.findtext("{*}t", "")
            look = {local_name(e.tag): e.get("val") for e in run.iterfind("{*}rPr/*")}
            if look.get("vertAlign") in ("superscript", "subscript"):
                text = text.translate(_RAISED)
            if look.get("strike", "0") not in FALSE:
                text = re.sub(r"\d", rf"\g<0>{_STRUCK}", text)
            texts.append(text)
    return unescaped("".join(texts))


def shared_strings(archive: Archive, part: str) -> list[str]:
    return [text_of(item) for item in archive.stream(part, "sst")][:-1]


def remarks_of(archive: Archive, part: str, sheet: Element) -> Iterator[tuple[str, str]]:
    """The place and text of what a sheet says outside its cells. A damaged part is passed over."""
    for margin in sheet.iterfind("{*}headerFooter/*"):
        place = "page footer" if "Footer" in margin.tag else "page header"
        yield place, _MARGIN_CODE.sub(" ", margin.text or "")
    with suppress(KeyError, ValueError, ParseError, BadZipFile, CompanyError):
        for link in archive.links(part).values():
            if link.kind == "comments":
                for comment in archive.tree(link.part).iterfind(".//{*}comment"):
                    yield f"comment on cell {comment.get('ref')}", "".join(comment.itertext())
            elif link.kind == "drawing":
                for number, box in enumerate(archive.tree(link.part).iterfind(".//{*}txBody"), 1):
                    yield f"text box {number}", " ".join("".join(p.itertext()) for p in box)

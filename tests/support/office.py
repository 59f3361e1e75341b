"""LibreOffice as the judge of our tracked changes and of our workbooks' formulas.

It takes seconds to start, so pass every file in one call, from a module-scoped fixture.
"""

import json
import os
import shutil
import signal
import subprocess
import sys
import uuid
from contextlib import suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple
from xml.etree import ElementTree

from rbcrules.documents.blocks import Paragraph, Table, reading
from renderers.normalize import normalize
from renderers.word.body import CLOSING_LINE
from tests.support.availability import program, unavailable

TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"


class Review(NamedTuple):
    """Each outcome lists, in order, paragraphs as strings and table rows as tuples of strings.

    Empty paragraphs are counted apart, over both outcomes: LibreOffice leaves one wherever a
    paragraph that goes stands just before a table.
    """

    accepted: list
    rejected: list
    authors: set
    empty_paragraphs: int
    comments: int


def review(paths):
    """A `Review` of each Word file, in order."""
    with TemporaryDirectory() as folder:
        opened = _run(folder, "review", [(path, {}) for path in paths])
        return [_review(Path(folder, str(n)), *found) for n, found in enumerate(opened)]


def edit(jobs):
    """Edits each Word file, given with its `steps`, whether they are `tracked`, and a `target`."""
    with TemporaryDirectory() as folder:
        _run(folder, "edit", jobs)


def recalculate(workbooks):
    """Every cell of each workbook, with all formulas worked afresh: `{sheet: {"B2": value}}`.

    A workbook is a path, or a pair of a path and cells to enter first, in the same shape. The
    file is not altered. Empty cells are left out, and an error is its text, such as "#DIV/0!".
    """
    jobs = [book if isinstance(book, tuple) else (book, {}) for book in workbooks]
    rounds = {}  # Opening a workbook is the slow part, so each is opened once.
    for path, changes in jobs:
        rounds.setdefault(path, []).append(changes)
    with TemporaryDirectory() as folder:
        done = dict(zip(rounds, _run(folder, "recalculate", rounds.items()), strict=True))
    return [done[path].pop(0) for path, _ in jobs]


def as_pdf(files):
    """Each Word file's bytes as those of the PDF that LibreOffice prints."""
    soffice = program("LibreOffice", "soffice", "libreoffice")
    with TemporaryDirectory() as folder:
        paths = [Path(folder, f"{n}.docx") for n in range(len(files))]
        for path, content in zip(paths, files, strict=True):
            path.write_bytes(content)
        profile = f"-env:UserInstallation={Path(folder, 'profile').as_uri()}"
        convert = [soffice, profile, "--headless", "--convert-to", "pdf", "--outdir", folder]
        subprocess.run([*convert, *paths], check=True, capture_output=True, timeout=600)
        return [path.with_suffix(".pdf").read_bytes() for path in paths]


def expected(document, side):
    """What `review` should find on the `old` or `new` side of a document without charts."""
    gone = "inserted" if side == "old" else "deleted"
    document = normalize(document, has_comments=True)
    found = [document.title, document.subtitle]
    for section in document.sections:
        found.append(reading(section.title, side))
        for block in section.blocks:
            if isinstance(block, Paragraph):
                found.append(reading(block.text, side))
            elif isinstance(block, Table) and block.revision != gone:
                rows = [[column.heading for column in block.columns]] * block.has_header
                rows += [row.cells for row in block.rows if row.revision != gone]
                found += [tuple(reading(cell, side) for cell in cells) for cells in rows]
    return [item for item in found if item]


@cache
def _uno_python():
    for python in (sys.executable, "/usr/bin/python3"):
        check = [python, "-c", "import uno"]
        if shutil.which(python) and not subprocess.run(check, capture_output=True).returncode:
            return python
    return unavailable("no Python here can import uno (Debian package python3-uno)")


def _run(folder, task, jobs):
    soffice, python = program("LibreOffice", "soffice", "libreoffice"), _uno_python()
    pipe = f"rbcrules-{uuid.uuid4().hex}"
    # Copies, because LibreOffice locks what it opens and another worker may share the file.
    copies = [
        (str(shutil.copyfile(path, Path(folder, f"{n}{Path(path).suffix}"))), options)
        for n, (path, options) in enumerate(jobs)
    ]
    office = subprocess.Popen(
        [
            soffice,
            *("--headless", "--norestore", "--nologo", f"--accept=pipe,name={pipe};urp;"),
            f"-env:UserInstallation={Path(folder, 'profile').as_uri()}",
        ],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    try:
        done = subprocess.run(
            [python, Path(__file__).with_name("office_uno.py"), pipe, task],
            input=json.dumps(copies),
            capture_output=True,
            encoding="utf-8",
            timeout=600,
        )
        assert done.returncode == 0, f"office_uno.py exited with {done.returncode}: {done.stderr}"
        office.wait(60)
    finally:
        if office.poll() is None:
            with suppress(ProcessLookupError):
                os.killpg(office.pid, signal.SIGKILL)
            office.wait()
    return json.loads(done.stdout)


def _review(stem, authors, comments):
    outcomes = [_read(stem.with_suffix(f".{outcome}.fodt")) for outcome in ("accept", "reject")]
    accepted, rejected = ([item for item in items if item != ""] for items in outcomes)
    empty = sum(items.count("") for items in outcomes)
    return Review(accepted, rejected, set(authors), empty, comments)


def _read(path):
    """Everything but the closing line. An empty paragraph is listed, as an empty string."""
    body = ElementTree.parse(path).find(f"{OFFICE}body/{OFFICE}text")
    assert body.find(f"{TEXT}tracked-changes/*") is None, "some changes are still tracked"
    *items, closing = _items(body)
    assert closing == CLOSING_LINE
    return items


def _items(parent):
    for element in parent:
        if element.tag in (f"{TEXT}p", f"{TEXT}h"):
            yield _text(element).strip("\u200d")  # LibreOffice's filler in an empty tracked row
        elif element.tag == f"{TABLE}table-row":
            yield tuple("\n".join(_items(cell)) for cell in element.findall(f"{TABLE}table-cell"))
        else:
            yield from _items(element)


def _text(element):
    if element.tag == f"{TEXT}s":
        return " " * int(element.get(f"{TEXT}c", 1))
    if element.tag == f"{TEXT}line-break":
        return "\n"
    if not element.tag.startswith(TEXT):
        return ""  # a drawing or a comment
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)

"""Writes small Word files, and edits a redline as a word processor would.

In a text, [-these-] words are a tracked deletion and [+these+] an insertion. [~These~] are struck
through, [_these_] underlined and [^these^] raised.
"""

import re
from copy import deepcopy
from html import escape
from io import BytesIO
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from lxml import etree

MAIN = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
W = f"{{{MAIN}}}"
BY = 'w:id="1" w:author="A reviewer"'
_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_LOOKS = {
    "~": "<w:strike/>",
    "_": '<w:u w:val="single"/>',
    "^": '<w:vertAlign w:val="superscript"/>',
}


def run(text, look="", tag="t"):
    words = f'</w:{tag}><w:tab/><w:{tag} xml:space="preserve">'.join(map(escape, text.split("\t")))
    return f'<w:r><w:rPr>{look}</w:rPr><w:{tag} xml:space="preserve">{words}</w:{tag}></w:r>'


def runs(text):
    xml = []
    for mark, marked, plain in re.findall(r"\[([-+~_^])(.*?)\1\]|(.[^[]*)", text):
        if mark == "-":
            xml.append(f"<w:del {BY}>{run(marked, tag='delText')}</w:del>")
        elif mark == "+":
            xml.append(f"<w:ins {BY}>{run(marked)}</w:ins>")
        else:
            xml.append(run(marked or plain, _LOOKS.get(mark, "")))
    return "".join(xml)


def paragraph(text, mark="", properties="", more=""):
    """`mark` is `ins` or `del`, for the mark that ends it. `more` is XML after its text."""
    flag = f"<w:rPr><w:{mark} {BY}/></w:rPr>" if mark else ""
    return f"<w:p><w:pPr>{properties}{flag}</w:pPr>{runs(text)}{more}</w:p>"


def row(*cells, mark=""):
    flag = f"<w:trPr><w:{mark} {BY}/></w:trPr>" if mark else ""
    return f"<w:tr>{flag}{''.join(f'<w:tc>{paragraph(cell)}</w:tc>' for cell in cells)}</w:tr>"


def table(*rows):
    return (
        f"<w:tbl>{''.join(each if isinstance(each, str) else row(*each) for each in rows)}</w:tbl>"
    )


def word_bytes(*blocks, **parts):
    """A block is XML, or the text of a paragraph. `parts` are such as `comments`, as inner XML."""
    body = "".join(block if block.startswith("<") else paragraph(block) for block in blocks)

    def links(targets):
        listed = (
            f'<Relationship Id="r{kind}" Type="{_LINKS}/{kind}" Target="{target}"/>'
            for kind, target in targets.items()
        )
        package = "http://schemas.openxmlformats.org/package/2006/relationships"
        return f'<Relationships xmlns="{package}">{"".join(listed)}</Relationships>'

    parts = {"document": f"<w:body>{body}</w:body>", **parts}
    return zipped(
        {
            "_rels/.rels": links({"officeDocument": "word/document.xml"}),
            "word/_rels/document.xml.rels": links({k: f"{k}.xml" for k in list(parts)[1:]}),
            **{f"word/{k}.xml": f'<w:{k} xmlns:w="{MAIN}">{v}</w:{k}>' for k, v in parts.items()},
        }
    )


def zipped(parts):
    packed = BytesIO()
    with ZipFile(packed, "w", ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return packed.getvalue()


def write_word(name, *blocks, **parts):
    Path(name).write_bytes(word_bytes(*blocks, **parts))
    return str(name)


class Editor:
    """A Word file, edited with tracking off. Each method finds the last paragraph with `words`."""

    def __init__(self, content):
        with ZipFile(BytesIO(content)) as archive:
            self.parts = {name: archive.read(name) for name in archive.namelist()}
        self.root = etree.fromstring(self.parts["word/document.xml"])

    def find(self, words):
        return [p for p in self.root.iter(f"{W}p") if words in self.text(p)][-1]

    def text(self, paragraph):
        return "".join(text.text or "" for text in paragraph.iter(f"{W}t"))

    def write(self, paragraph, text):
        typed = etree.fromstring(f'<w:p xmlns:w="{MAIN}">{runs(text)}</w:p>')
        paragraph[:] = [*paragraph.findall(f"{W}pPr"), *typed]
        return self

    def replace(self, words, new):
        found = self.find(words)
        return self.write(found, self.text(found).replace(words, new))

    def retype(self, words, text):
        return self.write(self.find(words), text)

    def cell(self, words, column, text):
        """Types over another cell of the row."""
        cells = next(self.find(words).iterancestors(f"{W}tr")).findall(f"{W}tc")
        return self.write(cells[column].find(f"{W}p"), text)

    def insert(self, words, text, *, before=False):
        found = self.find(words)
        (found.addprevious if before else found.addnext)(added := deepcopy(found))
        return self.write(added, text)

    def delete(self, words, tag="p"):
        found = self.find(words)
        found = found if tag == "p" else next(found.iterancestors(W + tag))
        found.getparent().remove(found)
        return self

    def copy_row(self, words):
        found = next(self.find(words).iterancestors(f"{W}tr"))
        found.addnext(deepcopy(found))
        return self

    def save(self, name="edited.docx"):
        parts = {**self.parts, "word/document.xml": etree.tostring(self.root)}
        Path(name).write_bytes(zipped(parts))
        return name

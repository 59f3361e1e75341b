"""The Word reader: tracked changes, what is not read, and refusals."""

from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import pytest
from lxml import etree

from rbcrules.errors import DocumentError
from rbcrules.inputs.word import package
from rbcrules.inputs.word.reading import parse_word
from rbcrules.inputs.word.record import Paragraph, paragraphs_of, text_of
from tests.support.commands import ROOT, refusal
from tests.support.word_files import BY, paragraph, row, run, table, word_bytes, zipped


def read(*blocks, **parts):
    return parse_word(word_bytes(*blocks, **parts), "a.docx")


def texts(blocks):
    return [
        block.text
        if isinstance(block, Paragraph)
        else [[text_of(cell.blocks) for cell in each.cells] for each in block.rows]
        for block in blocks
    ]


def inside(tag, xml):
    return f"<w:{tag} {BY}>{xml}</w:{tag}>"


NEW_CELL = f"<w:tc><w:tcPr><w:cellIns {BY}/></w:tcPr>{paragraph('b')}</w:tc>"
CONTROL = "<w:sdt><w:sdtPr/><w:sdtContent>{}</w:sdtContent></w:sdt>"
FIELD = "<w:r><w:instrText> PAGE </w:instrText></w:r>"


@pytest.mark.parametrize(
    ("blocks", "accepted", "rejected"),
    [
        (["0.00[-89-][+92+]"], ["0.0092"], ["0.0089"]),
        ([paragraph("a", more=inside("ins", inside("del", run("b"))))], ["a"], ["a"]),
        ([paragraph("a ", "del"), "b"], ["a b"], ["a ", "b"]),
        ([paragraph("a ", "ins"), "b"], ["a ", "b"], ["a b"]),
        ([paragraph("[-a-]", "del"), table(["b"])], [[["b"]]], ["a", [["b"]]]),
        (
            [paragraph("", more=inside(tag, run("a"))) for tag in ("moveFrom", "moveTo")],
            ["", "a"],
            ["a", ""],
        ),
        ([table(row("a", mark="del"), row("b", mark="ins"))], [[["b"]]], [[["a"]]]),
        ([table(row("a", mark="del")), "b"], ["b"], [[["a"]], "b"]),
        ([table(row("a").replace("</w:tr>", f"{NEW_CELL}</w:tr>"))], [[["a", "b"]]], [[["a"]]]),
        ([CONTROL.format(paragraph("", more=CONTROL.format(run("a"))))], ["a"], ["a"]),
        ([paragraph("a\u200db", more=FIELD)], ["ab"], ["ab"]),
        (["0.5[^2^]"], ["0.5²"], ["0.5²"]),
    ],
)
def test_both_sides(blocks, accepted, rejected):
    document = read(*blocks)
    assert (texts(document.accepted()), texts(document.rejected())) == (accepted, rejected)


def test_whatever_is_not_in_the_text_is_reported():
    box = f"<w:r><w:pict><w:txbxContent>{paragraph('boxed')}</w:txbxContent></w:pict></w:r>"
    more = (
        '<w:r><w:commentReference w:id="1"/><w:footnoteReference w:id="2"/></w:r>'
        f"{box}<w:r><w:drawing/><w:object/></w:r>{run('unseen', '<w:vanish/>')}"
    )
    document = read(
        paragraph("[-a-]", "del", more=more),
        "b",
        comments=f"<w:comment {BY}>{paragraph('Why?')}</w:comment>",
        footnotes=f'<w:footnote w:id="2">{paragraph("A note")}</w:footnote>',
    )
    (left,) = document.accepted()
    assert left.text == "b"
    assert [remark[:3] for remark in left.remarks] == [
        ("comment", "Why?", "A reviewer"),
        ("footnote", "A note", ""),
        ("text box", "boxed", ""),
        ("picture", "", ""),
        ("embedded file", "", ""),
        ("hidden text", "unseen", ""),
    ]


def test_styles_strike_text_and_number_lists():
    level = '<w:lvl w:ilvl="0"><w:numFmt w:val="lowerLetter"/><w:lvlText w:val="(%1)"/></w:lvl>'
    item = '<w:numPr><w:numId w:val="3"/></w:numPr>'
    document = read(
        paragraph("", properties=item, more=run("a", '<w:rStyle w:val="Gone"/>')),
        paragraph("", properties=item, more=run("b", '<w:strike w:val="0"/>')),
        styles='<w:style w:styleId="Gone"><w:rPr><w:strike/></w:rPr></w:style>',
        numbering=f'<w:abstractNum w:abstractNumId="7">{level}</w:abstractNum>'
        '<w:num w:numId="3"><w:abstractNumId w:val="7"/></w:num>',
    )
    found = [(each.label, each.runs[0].is_struck) for each in paragraphs_of(document.blocks)]
    assert found == [("(a)", True), ("(b)", False)]


def test_a_tracked_change_of_style_or_list_is_rejected_too():
    item = f'<w:numPr><w:numId w:val="3"/><w:ins {BY}/></w:numPr>'
    style = f'<w:pStyle w:val="Heading1"/><w:pPrChange {BY}><w:pPr/></w:pPrChange>'
    document = read(paragraph("a", properties=item), paragraph("b", properties=style))
    assert [each[1:3] for each in document.accepted()] == [("", "•"), ("heading1", "")]
    assert [each[1:3] for each in document.rejected()] == [("", ""), ("", "")]


def nested(depth):
    """The document, its body, a paragraph, a run and its text make five levels."""
    return f"<w:p>{'<w:sdt>' * (depth - 5)}{run('a')}{'</w:sdt>' * (depth - 5)}</w:p>"


def test_the_limit_on_nesting():
    assert texts(read(nested(package.MOST_NESTING)).blocks) == ["a"]
    for depth in (package.MOST_NESTING + 1, 5000):
        with pytest.raises(DocumentError, match="nested more than 100 deep"):
            read(nested(depth))


@pytest.mark.parametrize(
    ("limit", "cause"),
    [
        ("MOST_UNPACKED_BYTES", "unpacks to"),
        ("MOST_ELEMENTS", "XML elements"),
        ("MOST_BLOCKS", "paragraphs, rows and cells"),
        ("MOST_PARTS", "parts"),
    ],
)
def test_the_limits_on_size(monkeypatch, limit, cause):
    parts = list(map((archive := ZipFile(BytesIO(word_bytes("a")))).read, archive.namelist()))
    size = {
        "MOST_UNPACKED_BYTES": sum(map(len, parts)),
        "MOST_ELEMENTS": sum(len(list(etree.fromstring(part).iter())) for part in parts),
        "MOST_BLOCKS": 1,
        "MOST_PARTS": len(parts),
    }[limit]
    monkeypatch.setattr(package, limit, size)
    assert texts(read("a").blocks) == ["a"]
    monkeypatch.setattr(package, limit, size - 1)
    with pytest.raises(DocumentError, match=cause):
        read("a")


def test_the_limit_on_bytes(monkeypatch):
    monkeypatch.setattr(package, "MOST_BYTES", 3)
    (path := Path("a.docx")).write_bytes(b"abc")
    assert package.read_bytes(path) == b"abc"
    path.write_bytes(b"abcd")
    with pytest.raises(DocumentError, match="at most"):
        package.read_bytes(path)


OLD_OFFICE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
MAIN = '<R><R Type="/officeDocument" Target="a.xml"/></R>'


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (OLD_OFFICE, "old .doc format"),
        (OLD_OFFICE + "EncryptedPackage".encode("utf-16-le"), "remove its password"),
        (word_bytes("LR025-A")[:-40], "it is damaged"),
        (word_bytes("<w:p>"), "it is damaged"),
        (zipped({"_rels/.rels": MAIN, "a.xml": '<!DOCTYPE a [<!ENTITY b "c">]><a/>'}), "damaged"),
        (zipped({"_rels/.rels": MAIN, "a.xml": "<workbook/>"}), "not a Word document"),
        (b"", "empty"),
        (b"{\\rtf1", "not a .docx"),
        (word_bytes("Dear Sir,", "[+Thank you.+]"), "a.docx: "),
    ],
    ids=range(9),
)
def test_a_refusal_writes_nothing(content, said):
    Path("a.docx").write_bytes(content)
    for command in (
        ("new", "out.toml", "--from", "a.docx", "--base", 2025),
        ("import", "a.docx", "--rules", 2025, "-o", "out.toml"),
        ("revise", ROOT / "examples" / "my-longevity.toml", "a.docx", "-o", "out.toml"),
    ):
        assert said in refusal(*command)
        assert not Path("out.toml").exists()

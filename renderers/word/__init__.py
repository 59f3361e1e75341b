"""A Word document whose revisions are real tracked changes, and whose notes are comments."""

from collections.abc import Sequence
from html import escape
from io import BytesIO
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import docx
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from rbcrules.documents.blocks import Document, plain
from renderers.normalize import normalize
from renderers.word.blocks import Writer
from renderers.word.body import body_xml
from renderers.word.charts import NAMESPACES

_STYLES = Path(__file__).with_name("styles.xml")
_ZIP_EPOCH = (1980, 1, 1, 0, 0, 0)
_OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006"
_CUSTOM_SET = "D5CDD505-2E9C-101B-9397-08002B2CF9AE"
_PARTS_KEPT = {
    RELATIONSHIP_TYPE.OFFICE_DOCUMENT,
    RELATIONSHIP_TYPE.CORE_PROPERTIES,
    RELATIONSHIP_TYPE.STYLES,
    RELATIONSHIP_TYPE.SETTINGS,
    RELATIONSHIP_TYPE.NUMBERING,
}
_COMPATIBILITY = (
    '<w:compat><w:compatSetting w:name="compatibilityMode"'
    ' w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat>'
)
_BULLETS = (
    '<w:abstractNum w:abstractNumId="0"><w:lvl w:ilvl="0"><w:start w:val="1"/>'
    '<w:numFmt w:val="bullet"/><w:pStyle w:val="ListBullet"/><w:lvlText w:val="•"/>'
    '<w:lvlJc w:val="left"/><w:pPr><w:ind w:left="500" w:hanging="260"/></w:pPr></w:lvl>'
    '</w:abstractNum><w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num>'
)


def render(document: Document) -> bytes:
    document = normalize(document, has_comments=True)
    word = docx.Document()
    for relationships in (word.part.package.rels, word.part.rels):
        for key in [k for k, r in relationships.items() if r.reltype not in _PARTS_KEPT]:
            del relationships[key]  # the default template's thumbnail, theme and the like

    properties = word.core_properties
    del properties._element[:]  # its author and dates
    properties.title, properties.author = document.title[:255], "rbcrules"

    footer, footer_id = word.part.add_footer_part()  # type: ignore[no-untyped-call]
    tracking = "<w:trackRevisions/>" if document.is_redline else ""
    word.styles.element[:] = list(parse_xml(_STYLES.read_text(encoding="utf-8")))
    contents = [
        (word.settings.element, tracking + _COMPATIBILITY),
        (word.part.numbering_part.element, _BULLETS),
        (footer.element, _footer(document.footer, *(value for _, value in document.stamp[-1:]))),
    ]
    writer = Writer(dict(document.authors))
    heads = [document.header, *(section.header for section in document.sections)]
    margins = dict.fromkeys(heads, f'<w:footerReference w:type="default" r:id="{footer_id}"/>')
    for head in filter(None, margins):
        header, header_id = word.part.add_header_part()  # type: ignore[no-untyped-call]
        margins[head] = f'<w:headerReference w:type="default" r:id="{header_id}"/>{margins[head]}'
        contents.append((header.element, writer.paragraph(writer.text(plain(head)), "Header")))
    for element, content in contents:
        element[:] = list(parse_xml(f"<all {nsdecls('w')}>{content}</all>"))
    # Swapped in whole: lxml takes far longer to move a long table between trees than to parse it.
    word.part._element = parse_xml(
        f"<w:document {nsdecls('w', 'r')} {NAMESPACES}>"
        f"<w:body>{body_xml(writer, document, margins)}</w:body></w:document>"
    )
    if writer.comments:
        xml = f"<w:comments {nsdecls('w')}>{''.join(writer.comments)}</w:comments>"
        name, kind = PackURI("/word/comments.xml"), CONTENT_TYPE.WML_COMMENTS
        comments = Part(name, kind, xml.encode("utf-8"), word.part.package)
        word.part.relate_to(comments, RELATIONSHIP_TYPE.COMMENTS)
    if document.stamp:
        name, kind = PackURI("/docProps/custom.xml"), CONTENT_TYPE.OFC_CUSTOM_PROPERTIES
        custom = Part(name, kind, _properties(document.stamp).encode(), word.part.package)
        word.part.package.relate_to(custom, RELATIONSHIP_TYPE.CUSTOM_PROPERTIES)
    saved = BytesIO()
    word.save(saved)
    return _without_timestamps(saved)


def _properties(stamp: Sequence[tuple[str, str]]) -> str:
    held = (
        f'<property fmtid="{{{_CUSTOM_SET}}}" pid="{pid}" name="{escape(name)}">'
        f"<vt:lpwstr>{escape(value)}</vt:lpwstr></property>"
        for pid, (name, value) in enumerate(stamp, 2)
    )
    names = f'xmlns="{_OFFICE}/custom-properties" xmlns:vt="{_OFFICE}/docPropsVTypes"'
    return f"<Properties {names}>{''.join(held)}</Properties>"


def _footer(*texts: str) -> str:
    def words(content: str) -> str:
        return f'<w:r><w:t xml:space="preserve">{escape(content)}</w:t></w:r>'

    def field(name: str) -> str:
        return f'<w:fldSimple w:instr="{name}">{words("1")}</w:fldSimple>'

    lead = "  ·  ".join([*filter(None, texts), "Page "])
    content = words(lead) + field("PAGE") + words(" of ") + field("NUMPAGES")
    return f'<w:p><w:pPr><w:pStyle w:val="Footer"/></w:pPr>{content}</w:p>'


def _without_timestamps(package: BytesIO) -> bytes:
    fixed = BytesIO()
    with ZipFile(package) as source, ZipFile(fixed, "w") as target:
        for name in source.namelist():
            entry = ZipInfo(name, _ZIP_EPOCH)
            entry.create_system = 0
            target.writestr(entry, source.read(name), ZIP_DEFLATED)
    return fixed.getvalue()

"""The copy of its own words that a built Word file carries, in a part that editors preserve."""

import json
from contextlib import suppress
from dataclasses import astuple, dataclass
from xml.sax.saxutils import escape

from docx.document import Document
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml

from shigen.document.revisions.reading import Passage, read_word

_NAMESPACE = "urn:shigen:built:1"
_PROPERTIES = (
    '<ds:datastoreItem xmlns:ds="http://schemas.openxmlformats.org/officeDocument/2006/customXml" '
    'ds:itemID="{5B1F0C1E-7D0A-4C55-9A53-5C6E1D2A9E01}"><ds:schemaRefs>'
    f'<ds:schemaRef ds:uri="{_NAMESPACE}"/></ds:schemaRefs></ds:datastoreItem>'
)


@dataclass(frozen=True)
class Baseline:
    stock_id: str
    document: str
    text_digest: str  # of text/ as it was
    passages: list[Passage]


def add_baseline(word: Document, stock_id: str, document: str, digest: str) -> None:
    passages = [astuple(passage) for passage in read_word(word).passages]
    content = json.dumps([stock_id, document, digest, passages], ensure_ascii=False)
    package = word.part.package
    name = package.next_partname("/customXml/item%d.xml")
    xml = f'<built xmlns="{_NAMESPACE}">{escape(content)}</built>'
    part = Part(name, CONTENT_TYPE.XML, xml.encode(), package)
    beside = PackURI(name.replace("item", "itemProps"))
    properties = Part(beside, CONTENT_TYPE.OFC_CUSTOM_XML_PROPERTIES, _PROPERTIES.encode(), package)
    part.relate_to(properties, RELATIONSHIP_TYPE.CUSTOM_XML_PROPS)
    word.part.relate_to(part, RELATIONSHIP_TYPE.CUSTOM_XML)


def baseline_of(word: Document) -> Baseline | None:
    """Return a file's baseline, unless it has none that is whole."""
    for related in word.part.rels.values():
        if related.reltype == RELATIONSHIP_TYPE.CUSTOM_XML:
            with suppress(ValueError, TypeError, SyntaxError):
                root = parse_xml(related.target_part.blob)
                if root.tag == f"{{{_NAMESPACE}}}built":
                    stock_id, document, digest, passages = json.loads(root.text or "")
                    return Baseline(stock_id, document, digest, [Passage(*p) for p in passages])
    return None

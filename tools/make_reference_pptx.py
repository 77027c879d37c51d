"""Writes reports/templates/style/slides.pptx: the slides' master, layouts, fonts and colours."""

import re
from pathlib import Path

import pptx
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Mm

from shigen.document.office import packed

FILE = Path(__file__).resolve().parents[1] / "reports/templates/style/slides.pptx"
SIZE = 12_192_000, 6_858_000  # 16:9, as PowerPoint's own
COLOURS = {"dk2": "17365D", "lt2": "EAF0F7", "accent1": "1F5C99", "accent2": "B3261E"}
FONTS = '<a:latin typeface="Arial"/><a:ea typeface="游ゴシック"/><a:cs typeface=""/>'

# Each placeholder's attributes, name and box: left, top, width and height in mm; then any own size.
TITLE = 'type="title"', "タイトル", (12, 5, 315, 23)
FOOTER = 'type="ftr" idx="11"', "フッター", (12, 180, 292, 8)
NUMBER = 'type="sldNum" idx="12"', "スライド番号", (307, 180, 20, 8)
BODY = 'type="body" idx="1"', "本文", (12, 32, 315, 146)
LAYOUTS = {
    "表紙": [
        ('type="ctrTitle"', "タイトル", (24, 22, 291, 62)),
        ('type="subTitle" idx="1"', "サブタイトル", (24, 92, 291, 86)),
    ],
    "本文": [TITLE, (*BODY, 22)],
    "図表と下の本文": [
        TITLE,
        ('idx="2"', "図表", (12, 32, 315, 104)),
        (*BODY[:2], (12, 138, 315, 40)),
    ],
    "図表と横の本文": [
        TITLE,
        ('idx="2"', "図表", (12, 32, 222, 146)),
        (*BODY[:2], (237, 32, 90, 146)),
    ],
}


def level(number, size, colour, *, bullet="", indent=0, before=0, bold=0, align="l"):
    mark = f'<a:buFont typeface="Arial"/><a:buChar char="{bullet}"/>' if bullet else "<a:buNone/>"
    return (
        f'<a:lvl{number}pPr marL="{Mm(indent)}" indent="{-Mm(6) if bullet else 0}" algn="{align}" '
        f'eaLnBrk="1" hangingPunct="0"><a:spcBef><a:spcPts val="{before * 100}"/></a:spcBef>{mark}'
        f'<a:defRPr lang="ja-JP" sz="{size * 100}" b="{bold}"><a:solidFill>'
        f'<a:schemeClr val="{colour}"/></a:solidFill><a:latin typeface="+mn-lt"/>'
        f'<a:ea typeface="+mn-ea"/></a:defRPr></a:lvl{number}pPr>'
    )


STYLES = {
    "titleStyle": level(1, 24, "tx2", bold=1),
    "bodyStyle": level(1, 18, "tx1", bullet="•", indent=6, before=6)
    + level(2, 16, "tx1", bullet="\N{EN DASH}", indent=12, before=6)
    + level(3, 13, "tx2", before=6),  # captions and notes
}
OWN_STYLES = {
    "ctrTitle": level(1, 36, "tx2", bold=1),
    "subTitle": level(1, 20, "tx1", before=6),
    "ftr": level(1, 11, "tx2"),
    "sldNum": level(1, 11, "tx2", align="r"),
}
FIELD = '<a:fld id="{B6F15528-21DE-4FAA-801E-634DDDAF4B2B}" type="slidenum"><a:t>#</a:t></a:fld>'


def shape(number, name, box, *, holder="", look="", text=""):
    x, y, width, height = map(Mm, box)
    return parse_xml(
        f'<p:sp {nsdecls("p", "a")}><p:nvSpPr><p:cNvPr id="{number}" name="{name}"/><p:cNvSpPr/>'
        f'<p:nvPr>{holder}</p:nvPr></p:nvSpPr><p:spPr><a:xfrm><a:off x="{x}" y="{y}"/>'
        f'<a:ext cx="{width}" cy="{height}"/></a:xfrm><a:prstGeom prst="rect"><a:avLst/>'
        f"</a:prstGeom>{look}</p:spPr>{text}</p:sp>"
    )


def placeholder(number, attributes, name, box, size=None):
    kind = found[1] if (found := re.search(r'type="(\w+)"', attributes)) else ""
    anchor = {"ctrTitle": "b", "title": "ctr", "ftr": "ctr", "sldNum": "ctr"}.get(kind, "t")
    words = FIELD if kind == "sldNum" else f'<a:r><a:rPr lang="ja-JP"/><a:t>{name}</a:t></a:r>'
    own = level(1, size, "tx1", bullet="•", indent=6, before=14) if size else ""
    text = (
        f'<p:txBody><a:bodyPr lIns="0" tIns="0" rIns="0" bIns="0" anchor="{anchor}"><a:noAutofit/>'
        f"</a:bodyPr><a:lstStyle>{OWN_STYLES.get(kind, own)}</a:lstStyle><a:p>{words}</a:p>"
        "</p:txBody>"
    )
    return shape(number, name, box, holder=f"<p:ph {attributes}/>", text=text)


def furnish(page, placeholders, rule=None):
    for old in list(page.shapes):
        old.element.getparent().remove(old.element)
    tree = page.shapes.element
    for number, described in enumerate([*placeholders, FOOTER, NUMBER], start=2):
        tree.insert_element_before(placeholder(number, *described), "p:extLst")
    if rule:
        fill = '<a:solidFill><a:schemeClr val="accent1"/></a:solidFill>'
        tree.insert_element_before(shape(20, "罫線", rule, look=fill), "p:extLst")


def set_theme(master):
    theme = next(r.target_part for r in master.part.rels.values() if r.reltype.endswith("/theme"))
    text = theme.blob.decode()
    for name, colour in COLOURS.items():
        text = re.sub(
            f"(?s)(<a:{name}>).*?(</a:{name}>)", rf'\1<a:srgbClr val="{colour}"/>\2', text
        )
    text = re.sub(r"(?s)(<a:m..orFont>).*?(</a:m..orFont>)", rf"\1{FONTS}\2", text)
    theme._blob = text.encode()


def main():
    deck = pptx.Presentation()
    deck.slide_width, deck.slide_height = SIZE
    deck.element.sldSz.attrib.pop("type", None)
    for key, relation in list(deck.part.rels.items()):
        if relation.reltype.endswith("/printerSettings"):
            deck.part.rels.pop(key)
    for key, relation in list(deck.part.package._rels.items()):
        if relation.reltype.endswith("/thumbnail"):
            deck.part.package.drop_rel(key)
    deck.core_properties.last_modified_by = deck.core_properties.comments = ""
    master = deck.slide_master
    set_theme(master)
    furnish(master, [TITLE, BODY], (12, 28.5, 315, 0.6))
    for name, levels in STYLES.items():
        (old,) = master.element.xpath(f"p:txStyles/p:{name}")
        old.getparent().replace(
            old, parse_xml(f"<p:{name} {nsdecls('p', 'a')}>{levels}</p:{name}>")
        )
    for layout in list(deck.slide_layouts)[len(LAYOUTS) :]:
        deck.slide_layouts.remove(layout)
    for layout, (name, placeholders) in zip(deck.slide_layouts, LAYOUTS.items(), strict=True):
        layout.name, cover = name, name == "表紙"
        layout.element.attrib.update({"showMasterSp": "0"} if cover else {"type": "cust"})
        furnish(layout, placeholders, (24, 87, 291, 1.2) if cover else None)
    FILE.write_bytes(packed(deck))


if __name__ == "__main__":
    main()

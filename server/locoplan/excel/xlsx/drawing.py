"""A result sheet's pictures, replaced on each run beside whatever the user drew there."""

from collections.abc import Sequence

from locoplan.excel.xlsx.markup import Dialect, Element, child, encode, find, parse, relationship_id, remove
from locoplan.excel.xlsx.workbook import Workbook
from locoplan.sheets.sheet import Picture

_OURS = "locoplan"
_DRAWING = "application/vnd.openxmlformats-officedocument.drawing+xml"
_EMU_PER_POINT = 12_700


def replace_pictures(
    workbook: Workbook, sheet_part: str, sheet: Element, pictures: Sequence[Picture], order: Sequence[str]
) -> None:
    package, dialect = workbook.package, workbook.dialect
    pointer = find(sheet, "drawing")
    link_id = "" if pointer is None else relationship_id(pointer) or ""
    part = package.related(sheet_part).get(link_id)
    if part is not None and part in package:
        _remove_ours(workbook, part)
    elif pictures:
        blank = parse(f'<xdr:wsDr xmlns:xdr="{dialect.sheet_drawing}" xmlns:a="{dialect.drawing}"/>')
        part = package.create("xl/drawings/drawing{}.xml", _DRAWING, blank)
        workbook.point(child(sheet, "drawing", order), workbook.relate(sheet_part, "drawing", part))
    else:
        return
    for picture in pictures:
        package.declare_extension("png", "image/png")
        image = workbook.relate(part, "image", package.create("xl/media/image{}.png", None, picture.png))
        drawing = package.edit(part)
        taken = [int(shape.get("id", "0")) for shape in drawing.iter("{*}cNvPr")]
        drawing.append(_anchor(dialect, picture, image, max([1, *taken]) + 1))
    if len(package.look(part)) == 0:
        remove(sheet, "drawing")
        package.unrelate(sheet_part, link_id)


def _remove_ours(workbook: Workbook, part: str) -> None:
    if not any(map(_is_ours, workbook.package.look(part))):
        return
    drawing = workbook.package.edit(part)
    before = _links_used(drawing, workbook.dialect)
    for anchor in list(filter(_is_ours, drawing)):
        drawing.remove(anchor)
    for link_id in before - _links_used(drawing, workbook.dialect):
        workbook.package.unrelate(part, link_id)


def _is_ours(anchor: Element) -> bool:
    shape = anchor.find("{*}pic/{*}nvPicPr/{*}cNvPr")
    return shape is not None and shape.get("name", "").startswith(_OURS)


def _links_used(drawing: Element, dialect: Dialect) -> set[str]:
    prefix = f"{{{dialect.relationships}}}"
    return {str(link) for node in drawing.iter() for key, link in node.items() if str(key).startswith(prefix)}


def _anchor(dialect: Dialect, picture: Picture, image: str, number: int) -> Element:
    size = f'cx="{round(picture.width * _EMU_PER_POINT)}" cy="{round(picture.height * _EMU_PER_POINT)}"'
    anchor = parse(
        f'<xdr:oneCellAnchor xmlns:xdr="{dialect.sheet_drawing}" xmlns:a="{dialect.drawing}"'
        f' xmlns:r="{dialect.relationships}">'
        f"<xdr:from><xdr:col>{picture.column}</xdr:col><xdr:colOff>0</xdr:colOff>"
        f"<xdr:row>{picture.row}</xdr:row><xdr:rowOff>0</xdr:rowOff></xdr:from><xdr:ext {size}/>"
        f'<xdr:pic><xdr:nvPicPr><xdr:cNvPr id="{number}"/>'
        '<xdr:cNvPicPr><a:picLocks noChangeAspect="1"/></xdr:cNvPicPr></xdr:nvPicPr>'
        f'<xdr:blipFill><a:blip r:embed="{image}"/><a:stretch><a:fillRect/></a:stretch></xdr:blipFill>'
        f'<xdr:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm>'
        '<a:prstGeom prst="rect"><a:avLst/></a:prstGeom></xdr:spPr></xdr:pic>'
        "<xdr:clientData/></xdr:oneCellAnchor>"
    )
    shape = next(anchor.iter("{*}cNvPr"))
    shape.attrib.update({"name": encode(picture.name), "descr": encode(picture.description)})
    return anchor

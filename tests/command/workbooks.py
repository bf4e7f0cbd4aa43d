"""Writes and reads .xlsx files with the standard library, apart from sep's own code."""

import re
import zipfile
from xml.etree import ElementTree
from xml.sax.saxutils import escape

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


class Raw(str):
    """A cell's own markup."""


def cell(value):
    if isinstance(value, Raw):
        return value
    if isinstance(value, str):
        return f'<c t="inlineStr"><is><t>{escape(value)}</t></is></c>'
    return "<c/>" if value is None else f"<c><v>{value}</v></c>"


def write(path, sheets):
    """Style 1 is a date."""
    names = "".join(f'<sheet name="{name}" r:id="s{k}"/>' for k, name in enumerate(sheets))
    links = "".join(f'<Relationship Id="s{k}" Type="{LINKS}/worksheet" Target="s{k}.xml"/>' for k in range(len(sheets)))
    links += f'<Relationship Id="y" Type="{LINKS}/styles" Target="styles.xml"/>'
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/workbook.xml", f'<workbook xmlns:r="{LINKS}"><sheets>{names}</sheets></workbook>')
        book.writestr("xl/_rels/workbook.xml.rels", f"<Relationships>{links}</Relationships>")
        book.writestr("xl/styles.xml", '<styleSheet><cellXfs><xf/><xf numFmtId="14"/></cellXfs></styleSheet>')
        for k, rows in enumerate(sheets.values()):
            body = "".join(f"<row>{''.join(map(cell, row))}</row>" for row in rows)
            book.writestr(f"xl/s{k}.xml", f"<worksheet><sheetData>{body}</sheetData></worksheet>")


def read(path):
    """Each sheet's rows below the header, as dicts without the blank cells."""
    sheets = {}
    with zipfile.ZipFile(path) as book:
        listed = ElementTree.fromstring(book.read("xl/workbook.xml")).iter(f"{{{MAIN}}}sheet")
        for k, sheet in enumerate(listed, 1):
            root = ElementTree.fromstring(book.read(f"xl/worksheets/sheet{k}.xml"))
            assert root.find(f".//{{{MAIN}}}f") is None
            header, *rows = (dict(map(content, row)) for row in root.iter(f"{{{MAIN}}}row"))
            sheets[sheet.get("name")] = [{header[column]: value for column, value in row.items()} for row in rows]
    return sheets


def content(element):
    text = re.sub("_x([0-9A-F]{4})_", lambda escape: chr(int(escape[1], 16)), "".join(element.itertext()))
    return element.get("r").rstrip("0123456789"), text if element.get("t") == "inlineStr" else float(text)

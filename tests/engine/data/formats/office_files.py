"""The smallest Word and Excel files that hold some text."""

import io
import zipfile
from xml.sax.saxutils import escape

SCHEMAS = "http://schemas.openxmlformats.org"


def _relationships(*targets):
    listed = (
        f'<Relationship Id="r{at}" Type="{SCHEMAS}/officeDocument/2006/relationships/{kind}" '
        f'Target="{target}"/>'
        for at, (kind, target) in enumerate(targets)
    )
    return f"<Relationships>{''.join(listed)}</Relationships>"


def _package(main, parts):
    common = {
        "[Content_Types].xml": "<Types/>",
        "_rels/.rels": _relationships(("officeDocument", main)),
    }
    with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in {**common, **parts}.items():
            archive.writestr(name, text)
    return out.getvalue()


def paragraph(text):
    return f"<w:p><w:r><w:t>{escape(text)}</w:t></w:r></w:p>"


def docx(*body):
    namespace = f'xmlns:w="{SCHEMAS}/wordprocessingml/2006/main"'
    document = f"<w:document {namespace}><w:body>{''.join(body)}</w:body></w:document>"
    return _package("word/document.xml", {"word/document.xml": document})


def xlsx(sheets):
    """A cell is text, a number, None, or (a share of a day, "time")."""
    strings, parts = {}, {}

    def cell(place, value):
        if isinstance(value, str):
            return f'<c r="{place}" t="s"><v>{strings.setdefault(value, len(strings))}</v></c>'
        number, style = (value[0], 1) if isinstance(value, tuple) else (value, 0)
        return "" if value is None else f'<c r="{place}" s="{style}"><v>{number}</v></c>'

    for at, rows in enumerate(sheets.values()):
        data = "".join(
            f'<row r="{n}">{"".join(cell(f"{chr(65 + c)}{n}", v) for c, v in enumerate(row))}</row>'
            for n, row in enumerate(rows, 1)
        )
        parts[f"xl/sheet{at}.xml"] = f"<worksheet><sheetData>{data}</sheetData></worksheet>"
    targets = [("worksheet", f"/{name}") for name in parts]
    listed = "".join(f'<sheet name="{name}" r:id="r{at}"/>' for at, name in enumerate(sheets))
    shared = "".join(f"<si><t>{escape(text)}</t><rPh><t>x</t></rPh></si>" for text in strings)
    styles = '<cellXfs><xf numFmtId="0"/><xf numFmtId="47"/></cellXfs>'
    parts |= {
        "xl/workbook.xml": f"<workbook><sheets>{listed}</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": _relationships(
            *targets, ("sharedStrings", "strings.xml"), ("styles", "styles.xml")
        ),
        "xl/strings.xml": f"<sst>{shared}</sst>",
        "xl/styles.xml": f"<styleSheet>{styles}</styleSheet>",
    }
    return _package("xl/workbook.xml", parts)

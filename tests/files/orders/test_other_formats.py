"""Workbooks other than .xlsx, and what programs wrap around their records."""

import io
import json
import random
import struct
import zipfile

import pandas as pd
import pytest
import xlwt

import negsched
from tests.files.orders.books import MADE, assert_reads, rows, times
from tests.files.orders.files import notes, read, workbook

HEADER, *JOBS = rows()
RECORDS = [dict(zip(HEADER, job, strict=True)) for job in JOBS]
GONE = ["W-399", 8, 4, 12, 5]


def archive(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as file:
        for name, part in parts.items():
            file.writestr(name, part)
    return content.getvalue()


def markup(row_tags, text, number):
    """Write the book, and after it a row under the last of `row_tags`."""
    opening, struck, closing = row_tags
    return "".join(
        (struck if row is GONE else opening)
        + "".join((text if isinstance(cell, str) else number).format(cell) for cell in row)
        + closing
        for row in (HEADER, *JOBS, GONE)
    )


def excel_97():
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Orders")
    minutes, struck = xlwt.easyxf(num_format_str='0" min"'), xlwt.easyxf("font: struck_out on")
    for index, row in enumerate([*rows(made=("Production", times(MADE, 60))), GONE]):
        for column, cell in enumerate(row):
            sheet.write(
                index, column, cell, struck if row is GONE else minutes if column == 1 else xlwt.XFStyle()
            )
    book.save(content)
    return content.getvalue()


def web_page():
    tags = ("<tr>", '<tr style="text-decoration: line-through">', "")
    return f"<html><body><table>{markup(tags, '<td>{}', '<td>{}</td>')}</table>".encode()


def excel_2003():
    cell = '<Cell><Data ss:Type="%s">{}</Data></Cell>'
    body = markup(("<Row>", '<Row ss:StyleID="x">', "</Row>"), cell % "String", cell % "Number")
    return (
        '<?xml version="1.0"?><Workbook xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">'
        '<Styles><Style ss:ID="x"><Font ss:StrikeThrough="1"/></Style></Styles>'
        f'<Worksheet ss:Name="Orders"><Table>{body}</Table></Worksheet></Workbook>'
    ).encode()


def open_document():
    text = "<t:table-cell><t:p>{}</t:p></t:table-cell>"
    number = '<t:table-cell t:value-type="float" t:value="{0}"><t:p>{0}</t:p></t:table-cell>'
    body = markup(("<t:table-row>", "<t:table-row>", "</t:table-row>"), text, number)
    body = body.replace("<t:table-cell><t:p>W-399", '<t:table-cell t:style-name="x"><t:p>W-399')
    content = (
        '<t:document-content xmlns:t="urn:t"><t:style t:name="x"><t:text t:text-line-through-style="solid"/>'
        f'</t:style><t:body><t:spreadsheet><t:table t:name="Orders">{body}</t:table></t:spreadsheet></t:body>'
        "</t:document-content>"
    )
    return archive({"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content})


def strict():
    source = zipfile.ZipFile(io.BytesIO(workbook(Orders=rows())))
    parts = {name: source.read(name) for name in source.namelist()}
    for kind in (b"spreadsheetml", b"officeDocument"):
        old, new = b"schemas.openxmlformats.org/%s/2006/" % kind, b"purl.oclc.org/ooxml/%s/" % kind
        parts = {name: part.replace(old, new) for name, part in parts.items()}
    return archive(parts)


def binary_workbook():
    def record(kind, data=b""):
        return (
            (bytes([kind]) if kind < 128 else bytes([kind % 128 + 128, kind // 128]))
            + bytes([len(data)])
            + data
        )

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    sheet = record(129) + record(148, struct.pack("<4I", 0, 6, 0, 4)) + record(145)
    for index, row in enumerate(rows()):
        sheet += record(0, struct.pack("<I", index) + bytes(13))
        for column, cell in enumerate(row):
            place = struct.pack("<2I", column, 0)
            sheet += (
                record(6, place + wide(cell))
                if isinstance(cell, str)
                else record(5, place + struct.pack("<d", cell))
            )
    link = '<Relationships><Relationship Id="%s" Type="%s" Target="%s"/></Relationships>'
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
    tab = record(156, struct.pack("<2I", 0, 1) + wide("rId1") + wide("Orders"))
    return archive(
        {
            "_rels/.rels": link % ("rId1", kinds + "officeDocument", "xl/workbook.bin"),
            "xl/workbook.bin": record(131)
            + record(143)
            + tab
            + record(144)
            + record(157, bytes(26))
            + record(132),
            "xl/_rels/workbook.bin.rels": link % ("rId1", kinds + "worksheet", "worksheets/sheet1.bin"),
            "xl/worksheets/sheet1.bin": sheet + record(146) + record(130),
        }
    )


@pytest.mark.parametrize("make", [excel_97, web_page, excel_2003, open_document])
def test_other_workbooks_show_their_formatting(make):
    assert "row 8 (struck through)" in notes(assert_reads(make()))


def test_strict_and_binary_workbooks():
    assert_reads(strict())
    assert "without its formatting" in notes(assert_reads(binary_workbook()))


@pytest.mark.parametrize("make", [excel_97, web_page, excel_2003, open_document, strict, binary_workbook])
def test_a_damaged_workbook_is_read_or_refused(make):
    draw, whole, refused = random.Random(1), make(), 0
    for _ in range(15):
        at = draw.randrange(len(whole))
        try:
            read(whole[:at] + draw.choice([b"", draw.randbytes(4) + whole[at + 4 :]]))
        except negsched.InputError:
            refused += 1
    assert refused


def test_escaped_line_ends():
    content = rows(made="Production_x000D_\ntime (h)")
    assert_reads(content)
    assert_reads(workbook(Orders=content))


@pytest.mark.parametrize("orient", ["split", "index", "columns", "table"])
def test_the_orients_of_pandas(orient):
    assert_reads(pd.DataFrame(RECORDS).to_json(orient=orient))


def test_columns_lined_up_with_spaces():
    assert_reads("\n".join("".join(f"{cell!s:18}" for cell in row) for row in rows()))


@pytest.mark.parametrize(
    "content",
    [
        {"d": {"results": RECORDS}},
        [{"orders": RECORDS}],
        {"hits": [{"_source": record} for record in RECORDS]},
        [record | {"Production (h)": {"value": record[HEADER[1]] * 60, "unit": "min"}} for record in RECORDS],
        [
            {"job": job, "time": {"production": a, "shipping": b}, "due": d, "weight": w}
            for job, a, b, d, w in JOBS
        ],
    ],
)
def test_records_inside_an_envelope(content):
    assert_reads(json.dumps(content))

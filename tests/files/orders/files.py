"""Files made in memory, and what the reader makes of them."""

import io
import zipfile
from pathlib import Path

import openpyxl
import pytest

import negsched
from negsched.errors import under_command

SAMPLES = Path(__file__).parent / "samples"
HEADER = "job,manufacturer_time,distributor_time,due,weight"
FIELDS = HEADER.split(",")
DATED = {"start": "2027-01-13T08:00", "time_unit": "hours"}


def read(content, **options):
    stream = io.BytesIO(content.encode() if isinstance(content, str) else content)
    stream.name = "book"
    under_command.set()  # so that messages name flags
    try:
        return negsched.read(stream, **options)
    finally:
        under_command.clear()


def refusal(content, **options):
    with pytest.raises(negsched.InputError) as caught:
        read(content, **options)
    return str(caught.value)


def table(*rows, header=HEADER):
    return "\n".join([header, *rows]) + "\n"


def jobs(book):
    return list(
        zip(book.job, book.manufacturer_time, book.distributor_time, book.due, book.weight, strict=True)
    )


def notes(book):
    return " ".join(book.notes)


def workbook(formats=(), prepare=None, **sheets):
    """Each keyword is a sheet's rows. `formats` maps cells of the last sheet to number formats."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    for cell, number_format in dict(formats).items():
        sheet[cell].number_format = number_format
    if prepare:
        prepare(book)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def patched(content, old, new, part="xl/worksheets/sheet1.xml"):
    """Replace bytes in one part of a workbook."""
    source, result = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    assert old in source.read(part)
    with zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in source.namelist():
            archive.writestr(name, source.read(name).replace(old, new) if name == part else source.read(name))
    return result.getvalue()

"""Workbooks that are zip archives: their limits, and which kind each is."""

import io
import re
import zipfile

from negsched.errors import InputError
from negsched.files.tables.table import MAX_UNPACKED_BYTES, Table

_MAX_RATIO = 100
"""Real sheets unpack to about ten times their size."""
_HARMLESS_BYTES = 10_000_000


def archive_tables(name: str, data: bytes, sheet: str | int | None) -> list[Table]:
    parts = _unpacked(name, data)
    if any(re.fullmatch(r"xl/workbook\w*\.xml", part) for part in parts):
        from negsched.files.tables.workbook import workbook_tables

        return workbook_tables(name, parts, sheet)
    if "xl/workbook.bin" in parts:
        from negsched.files.tables.binary import xlsb_tables

        return xlsb_tables(name, data, sheet)
    if b"spreadsheet" in parts.get("mimetype", b"") or b":spreadsheet" in parts.get("content.xml", b""):
        from negsched.files.tables.xml_sheets import xml_tables

        return xml_tables(name, parts["content.xml"], sheet)
    raise InputError(f"{name}: this archive is not a workbook; unpack it, or save it as .xlsx or CSV")


def _unpacked(name: str, data: bytes) -> dict[str, bytes]:
    """Refuse what is too large, unparsed."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    unpacked = sum(part.file_size for part in archive.infolist())
    if unpacked > min(MAX_UNPACKED_BYTES, max(_HARMLESS_BYTES, _MAX_RATIO * len(data))):
        raise InputError(
            f"{name}: the workbook is too large: it unpacks to {unpacked // 10**6:,} MB, and the limit is "
            f"{MAX_UNPACKED_BYTES // 10**6} MB or {_MAX_RATIO} times the file's size"
        )
    parts = {}
    for part in archive.infolist():
        with archive.open(part) as file:
            # Asking for the declared size keeps a part that understates it from unpacking further.
            content = parts[part.filename.replace("\\", "/")] = file.read(part.file_size + 1)
        if part.filename.endswith((".xml", ".rels")):
            refuse_entities(name, content)
    return parts


def refuse_entities(name: str, xml: bytes) -> None:
    if b"<!ENTITY" in xml or b"<\0!\0E\0N\0T\0I\0T\0Y" in xml:
        raise InputError(f"{name}: the workbook defines XML entities, which can unpack without limit")

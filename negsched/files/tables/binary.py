"""Binary workbooks: .xls through xlrd, which also sees their formatting, and .xlsb through calamine."""

import io
from datetime import datetime
from typing import Any

from negsched.errors import InputError
from negsched.files.tables.records import cell_of
from negsched.files.tables.sheets import EPOCH, CellStyle, Filler, chosen_sheets, serial
from negsched.files.tables.table import Cell, Table


def xls_tables(name: str, data: bytes, sheet: str | int | None) -> list[Table]:
    import xlrd

    if "EncryptedPackage".encode("utf-16-le") in data:
        raise InputError(f"{name}: the workbook is protected by a password; save a copy without one")
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    )
    epoch = datetime(1904, 1, 1) if book.datemode else EPOCH
    looks = [
        CellStyle(
            getattr(book.format_map.get(style.format_key), "format_str", None) or "",
            style.format_key,
            any(font.struck_out for font in book.font_list[style.font_index :][:1]),
        )
        for style in book.xf_list
    ]

    def shown(filler: Filler, column: int, cell: Any) -> Cell:
        value = cell.value
        if cell.ctype == xlrd.XL_CELL_DATE:
            value = serial(value, epoch)
        elif cell.ctype == xlrd.XL_CELL_ERROR:
            value = xlrd.error_text_from_code.get(value, "#N/A")
        elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
            value = bool(value)
        return filler.cell(_whole(value), looks[cell.xf_index], column)

    tables = []
    for page in map(book.sheet_by_index, chosen_sheets(name, book.sheet_names(), sheet)):
        filler = Filler(Table(name, [], sheet=page.name, hidden=bool(page.visibility)))
        for index in range(page.nrows):
            row = [shown(filler, column, cell) for column, cell in enumerate(page.row(index))]
            filler.add(row, hidden=index in page.rowinfo_map and page.rowinfo_map[index].hidden)
        filler.table.hidden_columns = {column for column, info in page.colinfo_map.items() if info.hidden}
        filler.table.merged = [(range(*each[:2]), range(*each[2:])) for each in page.merged_cells]
        tables.append(filler.table)
    return tables


def xlsb_tables(name: str, data: bytes, sheet: str | int | None) -> list[Table]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    pages = [page for page in book.sheets_metadata if page.typ == SheetTypeEnum.WorkSheet]
    tables = []
    for place in chosen_sheets(name, [page.name for page in pages], sheet):
        page = pages[place]
        filler = Filler(Table(name, [], sheet=page.name, hidden=page.visible != SheetVisibleEnum.Visible))
        for row in book.get_sheet_by_name(page.name).to_python(skip_empty_area=False):
            filler.add([cell_of(_whole(value)) for value in row])
        filler.table.notes.append(
            "An .xlsb file is read without its formatting: hidden and struck-through rows count as jobs, "
            "and units in number formats are not seen. Saved as .xlsx, it shows them."
        )
        tables.append(filler.table)
    return tables


def _whole(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 2**53 else value

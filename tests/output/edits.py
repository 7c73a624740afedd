"""What people do to a saved plan of the worked example."""

import json

import openpyxl

from tests.output.results import read_rows, write_rows


def edit_json(path, change):
    document = json.loads(path.read_text())
    change(document)
    path.write_text(json.dumps(document))
    return path


def edit_cells(path, sheet, **cells):
    book = openpyxl.load_workbook(path)
    for place, value in cells.items():
        book[sheet][place] = value
    book.save(path)
    return path


def retype(path, job, **times):
    """Change a job's times in a plan of any form."""
    if path.suffix == ".json":
        return edit_json(path, lambda document: document["schedule"]["ABC".index(job)].update(times))
    if path.suffix == ".csv":
        write_rows(path, [row | times if row["job"] == job else row for row in read_rows(path)])
        return path
    for name, value in times.items():
        firm, _, edge = name.partition("_")
        column = {"start": "B", "end": "C", "": "G"}[edge]
        edit_cells(
            path, firm.capitalize() if edge else "Distributor", **{f"{column}{'CAB'.index(job) + 2}": value}
        )
    return path


def swap_last_rows(path, *sheets):
    book = openpyxl.load_workbook(path)
    for sheet in sheets:
        for upper, lower in zip(book[sheet][3], book[sheet][4], strict=True):
            upper.value, lower.value = lower.value, upper.value
    book.save(path)
    return path

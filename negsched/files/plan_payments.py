"""The distributors' payments and the groups' values, as the columns of a CSV file or a workbook."""

from collections.abc import Sequence

from negsched.files.numerals import numeral
from negsched.model.division import Division
from negsched.model.instance import Instance

PAYMENTS_SHEET, GROUPS_SHEET = "Payments", "Groups"
FIGURES = ("baseline_cost", "cost", "payment", "saving")
"""Of each distributor."""
CSV_COLUMNS = {"distributor_payment": "payment", "distributor_saving": "saving"}


def payment_columns(instance: Instance, division: Division) -> dict[str, list[str]]:
    """Put each distributor's figures in the row of its first job, so that a column's sum is true."""
    columns = {column: [""] * len(instance) for column in CSV_COLUMNS}
    for stake in division.stakes:
        for column, figure in CSV_COLUMNS.items():
            columns[column][instance.distributor_name.index(stake.name)] = numeral(getattr(stake, figure))
    return columns


def payment_sheets(division: Division) -> dict[str, dict[str, Sequence[object]]]:
    stakes, groups = division.stakes, division.game.groups
    figures = (*FIGURES, *["standard_error"] * (division.game.errors is not None))
    accounts: dict[str, Sequence[object]] = {"distributor": [each.name for each in stakes]}
    sheets = {PAYMENTS_SHEET: accounts | {name: [getattr(each, name) for each in stakes] for name in figures}}
    if groups:
        members: dict[str, Sequence[object]] = {"members": [", ".join(each.members) for each in groups]}
        names = ("saving", "upper_bound", "status")
        sheets[GROUPS_SHEET] = members | {name: [getattr(each, name) for each in groups] for name in names}
    return sheets

"""A trade-off in each saved form. Only the JSON holds the schedules."""

import csv
import io
from fractions import Fraction
from typing import Any

from negsched.files.cells import safe_text
from negsched.files.firm_schedule import both_firms
from negsched.files.numerals import extra_text
from negsched.files.plan_json import JsonRows, exact_json, schedule_rows
from negsched.report.tradeoff import wording
from negsched.report.wording import book_line
from negsched.solving.tradeoff.result import TRADEOFF_FORMAT, Tradeoff


def tradeoff_form(tradeoff: Tradeoff, form: str) -> bytes | str:
    if form == ".html":
        from negsched.report.tradeoff.page import tradeoff_page

        return tradeoff_page(tradeoff)
    if form in (".png", ".svg"):
        from negsched.report.gantt.figure import picture
        from negsched.report.tradeoff.figure import curve_figure

        return picture(curve_figure(tradeoff), form[1:])
    if form == ".xlsx":
        return _workbook(tradeoff)
    return tradeoff_json(tradeoff) if form == ".json" else _csv(tradeoff)


def tradeoff_json(tradeoff: Tradeoff) -> str:
    """Return `tradeoff.to_dict()` with exact numbers, dates and extra columns."""
    document = tradeoff.document(Fraction, lambda outcome: schedule_rows(both_firms(outcome)))
    for key in document.keys() & {"points", "lower_curve", "alone"}:
        document[key] = JsonRows(exact_json(each).rstrip().replace("\n", "\n    ") for each in document[key])
    return exact_json(document)


def _columns(tradeoff: Tradeoff) -> dict[str, list[Any]]:
    """The baseline is point 0."""
    outcomes = (tradeoff.baseline, *tradeoff.points)
    by_name = (f"distributor_cost: {name}" for name in wording.names(tradeoff))
    names = ("extra_cost", "late_jobs", "distributor_cost", *by_name, "saving")
    figures = zip(*(wording.figures(tradeoff, each) for each in outcomes), strict=True)
    rates = [None, *(point.rates for point in tradeoff.points)]
    return {
        "point": list(range(len(outcomes))),
        "manufacturer_cost": [each.exact_costs.manufacturer for each in outcomes],
        **dict(zip(names, map(list, figures), strict=True)),
        "least_rate": [each and float(each.least) for each in rates],
        "most_rate": [each and each.most and float(each.most) for each in rates],
    }


def _facts(tradeoff: Tradeoff) -> dict[str, Any]:
    return {
        "complete": ("no", "yes")[tradeoff.complete],
        "manufacturer_rate": tradeoff.instance.manufacturer_rate,
        "distributor_rate": tradeoff.instance.distributor_rate,
        "format": TRADEOFF_FORMAT,
    }


def _csv(tradeoff: Tradeoff) -> str:
    columns, facts, file = _columns(tradeoff), _facts(tradeoff), io.StringIO()
    writer = csv.writer(file)
    writer.writerow(map(safe_text, [*columns, *facts]))
    writer.writerows(map(extra_text, [*row, *facts.values()]) for row in zip(*columns.values(), strict=True))
    text = file.getvalue()
    return text if text.isascii() else "\ufeff" + text


def _workbook(tradeoff: Tradeoff) -> bytes:
    from xlsxwriter import Workbook

    from negsched.files.plan_sheets import SettlementSheet, SheetWriter

    def labelled(values: dict[str, Any]) -> dict[str, Any]:
        return {
            key.replace("_", " ").capitalize() + colon + name: value
            for (key, colon, name), value in ((each.partition(":"), values[each]) for each in values)
        }

    file, columns = io.BytesIO(), _columns(tradeoff)
    sentences = [wording.headline(tradeoff), wording.certainty(tradeoff), *wording.remarks(tradeoff)]
    tables: list[list[Any]] = [[("Figure", "Value"), *labelled(_facts(tradeoff)).items()]]
    if tradeoff.alone:
        tables.insert(0, [("Bargaining alone", "Saving", "At most"), *tradeoff.alone])
    footnotes = ["Point 0 is the baseline.", book_line(tradeoff.instance), wording.run_line(tradeoff)]
    with Workbook(file, {"in_memory": True}) as book:
        writer = SheetWriter(book, tradeoff.instance.currency, ())
        writer.front_sheet(SettlementSheet("What each payment buys", sentences, tables, footnotes))
        sheet, last = writer.table_sheet("Points", {}, labelled(columns)), len(tradeoff.points) + 1
        chart: Any = book.add_chart({"type": "scatter"})
        across, upward = (["Points", 2, column, last, column] for column in (2, 4))
        chart.add_series({"name": "Fees for each payment", "categories": across, "values": upward})
        chart.set_legend({"none": True})
        sheet.insert_chart(1, len(columns) + 1, chart)
    return file.getvalue()

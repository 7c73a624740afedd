"""Writes a study in the format that a file's name asks for."""

import csv
import io
import json
from collections.abc import Callable, Iterable
from dataclasses import fields
from pathlib import Path

from negsched.errors import InputError
from negsched.files.atomic import PathLike, check_writable, write_whole
from negsched.files.cells import safe_text
from negsched.report.study import tables
from negsched.report.study.charts import study_charts
from negsched.report.study.document import Block, Paragraph, SummaryTable
from negsched.report.study.markup import latex, markdown
from negsched.report.study.page import page
from negsched.verify.study.results import STUDY_FORMAT, Row, Study

_TITLE = "Optimality-gap study"
_COLUMNS = [each.name for each in fields(Row) if each.name not in ("versions", "history", "generations")]


def save_study(study: Study, path: PathLike) -> None:
    """Write a row per run (.csv, .json), the summaries (.md, .tex) or the page with charts (.html)."""
    check_output(path)
    write_whole(path, _WRITERS[Path(path).suffix.lower()](study))


def check_output(path: PathLike, inputs: Iterable[PathLike | None] = ()) -> None:
    if Path(path).suffix.lower() not in _WRITERS:
        raise InputError(f"cannot write {path}: its name must end in one of {', '.join(_WRITERS)}")
    check_writable(path, inputs)


def headline(study: Study) -> list[Block]:
    """Return the summaries that fit on a screen."""
    return filled(
        tables.overview(study),
        tables.by_method(study),
        tables.without_a_plan(study),
        tables.causes(study),
        tables.paired_tests(study),
    )


def details(study: Study) -> list[Block]:
    return filled(tables.by_book(study), tables.references(study))


def _appendix(study: Study) -> list[Block]:
    return filled(tables.failures(study), tables.settings(study))


def filled(*blocks: Paragraph | SummaryTable) -> list[Block]:
    return [block for block in blocks if (block.rows if isinstance(block, SummaryTable) else block.text)]


def _csv(study: Study) -> str:
    writer = csv.writer(text := io.StringIO(), lineterminator="\n")
    writer.writerow([*_COLUMNS, "settings", "versions", "format"])
    for row in study.rows:
        settings = study.settings["method"][row.method] | {"threads": study.settings["threads"]}
        settings |= study.settings["book"][row.instance].get("stop", {})
        cells = [_cell(getattr(row, name)) for name in _COLUMNS]
        writer.writerow([*cells, json.dumps(settings), json.dumps(row.versions), STUDY_FORMAT])
    return text.getvalue()


def _cell(value: object) -> object:
    return (
        safe_text(value)
        if isinstance(value, str)
        else str(value).lower()
        if isinstance(value, bool)
        else value
    )


_WRITERS: dict[str, Callable[[Study], str]] = {
    ".csv": _csv,
    ".json": lambda study: json.dumps(study.to_dict()) + "\n",
    ".md": lambda study: markdown([*headline(study), *details(study), *_appendix(study)], _TITLE),
    ".tex": lambda study: latex([*headline(study), *details(study)]),
    ".html": lambda study: page(
        _TITLE, [*headline(study), *study_charts(study), *details(study), *_appendix(study)]
    ),
}

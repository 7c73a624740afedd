"""Writes a study in the format that a file's name asks for."""

import csv
import io
import json
import re
from collections.abc import Callable, Iterable
from dataclasses import fields
from pathlib import Path

from negsched.errors import InputError
from negsched.files.atomic import PathLike, check_writable, write_whole
from negsched.files.cells import safe_text
from negsched.report.study import tables
from negsched.report.study.charts import study_charts
from negsched.report.study.document import Block, Paragraph, SummaryTable
from negsched.report.study.drawing import picture
from negsched.report.study.families import by_family
from negsched.report.study.markup import latex, markdown, page
from negsched.verify.study.results import STUDY_FORMAT, Row, Study

_METHODS_ON_A_SCREEN = 5
_PICTURES = (".png", ".svg", ".pdf")
_TITLE = "Optimality-gap study"
_COLUMNS = [each.name for each in fields(Row) if each.name not in ("versions", "history", "generations")]


def save_study(study: Study, path: PathLike) -> None:
    """Write the runs (.csv, .json), the tables (.md, .tex), the charts (.png, .svg, .pdf) or a page (.html).

    A picture whose name ends in the word profile, convergence or size holds that chart alone.
    """
    check_output(path)
    if (suffix := Path(path).suffix.lower()) in _PICTURES:
        word, charts = re.split(r"[\W_]", Path(path).stem.lower())[-1], study_charts(study)
        named = [chart for chart in charts if chart.name.split("-")[-1] == word]
        write_whole(path, picture(named or charts, suffix[1:]))
    else:
        write_whole(path, _WRITERS[suffix](study))


def check_output(path: PathLike, inputs: Iterable[PathLike | None] = ()) -> None:
    if Path(path).suffix.lower() not in (suffixes := (*_WRITERS, *_PICTURES)):
        raise InputError(f"cannot write {path}: its name must end in one of {', '.join(suffixes)}")
    check_writable(path, inputs)


def headline(study: Study, brief: bool = False) -> list[Block]:
    """Return the main summaries. The `brief` ones fit on a screen."""
    families = by_family(study)
    if brief:
        fits = (
            1 < len(families[0].rows) < len(study.references) and len(study.methods) <= _METHODS_ON_A_SCREEN
        )
        families = families[:1] * fits
    return filled(
        tables.overview(study),
        *families,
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
        settings |= {
            key: value for key, value in study.settings["book"][row.instance].items() if key == "shop"
        }
        cells = [_cell(getattr(row, name)) for name in _COLUMNS]
        writer.writerow([*cells, json.dumps(settings), json.dumps(row.versions), STUDY_FORMAT])
    content = text.getvalue()
    return content if content.isascii() else "\ufeff" + content  # Excel takes it for UTF-8 only with the mark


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

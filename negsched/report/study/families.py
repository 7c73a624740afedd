"""The table that a paper needs: family and size by method."""

import re
from collections.abc import Sequence

from negsched.report.study.document import NOTHING, Bold, SummaryTable, percent, seconds
from negsched.verify.study.results import Row, Study
from negsched.verify.study.statistics import grouped, least, mean, present


def family_of(book: str, jobs: int) -> str:
    """A book's family is its name up to its size, as in tight_20_3, or else without its last number."""
    found = re.match(rf"(.*?[^\W_])[-_ ]+n?0*{jobs}(?![\d.])", book) or re.match(
        r"(.*[^\W_])[-_ ]+\d+$|(.*[^\W\d_])\d+$", book
    )
    return (found[1] or found[2]) if found else book


def by_family(study: Study) -> list[SummaryTable]:
    """Return the tables of mean gaps and of mean seconds."""
    groups = grouped(study.rows, lambda row: (family_of(row.instance, row.jobs), row.jobs))
    first_seen = list(dict.fromkeys(family for family, _ in groups))
    gaps, times = [], []
    for family, jobs in sorted(groups, key=lambda group: (first_seen.index(group[0]), group[1])):
        by_method = grouped(groups[family, jobs], lambda row: row.method)
        cells = [by_method.get(label, []) for label in study.methods]
        proved = {row.instance: row.reference == "optimum" for row in groups[family, jobs]}
        counts = [family, f"{jobs:,}", str(len(proved))]
        gaps.append([*counts, str(sum(proved.values())), *_gaps(cells)])
        spent = (mean(row.seconds for row in runs if row.status != "failed") for runs in cells)
        times.append([*counts, *map(seconds, spent)])
    note = (
        "Gaps are to the optimum where it is proved, and else to the best known cost. A mean over only some "
        "of the runs has their count in brackets; the best of the others is bold."
    )
    headings = ["Family", "Jobs", "Books"]
    return [
        SummaryTable("Mean gap by family and size", [*headings, "Proved", *study.methods], gaps, note),
        SummaryTable("Mean seconds by family and size", [*headings, *study.methods], times),
    ]


def _gaps(cells: Sequence[Sequence[Row]]) -> list[str]:
    gaps = [present(row.gap_to_best for row in runs) for runs in cells]
    best = least(mean(each) for each, runs in zip(gaps, cells, strict=True) if len(each) == len(runs))
    shown = []
    for each, runs in zip(gaps, cells, strict=True):
        text = percent(mean(each))
        if len(each) < len(runs):
            text += f" ({len(each)}/{len(runs)})"
        shown.append(Bold(text) if text == percent(best) != NOTHING and len(cells) > 1 else text)
    return shown

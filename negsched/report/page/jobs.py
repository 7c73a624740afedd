"""The page's table of jobs."""

from collections.abc import Iterator
from typing import NamedTuple

from negsched.files.firm_schedule import FirmSchedule
from negsched.files.numerals import extra_text
from negsched.report.figures import column_text, counted
from negsched.report.page.markup import escaped
from negsched.report.story import Story

MOST_ROWS = 10_000
"""Browsers take too long over a longer table."""


class Column(NamedTuple):
    """`kind` is "words", "figure" or "date", which settles alignment and sorting."""

    heading: str
    kind: str
    cells: list[str]


def jobs_section(story: Story) -> str:
    instance, last = story.instance, story.after[-1]
    jobs = last.order[:MOST_ROWS]
    groups = {"": [Column("Job", "words", [escaped(instance.job[job]) for job in jobs])]}
    for name, values in instance.extra.items():
        groups[""].append(
            Column(escaped(str(name)), "words", [escaped(extra_text(values[job])) for job in jobs])
        )
    for number, schedule in enumerate(story.after):
        before = story.before[number] if story.before else None
        groups[schedule.firm.capitalize()] = list(_firm_columns(schedule, before, jobs))
    columns = [column for group in groups.values() for column in group]
    spans = "".join(
        f'<th colspan="{len(group)}" scope="colgroup">{name}</th>' for name, group in groups.items()
    )
    headings = "".join(
        f'<th scope="col" class="{column.kind}" tabindex="0">{column.heading}</th>' for column in columns
    )
    openings = ["<td>" if column.kind == "figure" else f'<td class="{column.kind}">' for column in columns]
    pattern = "<tr%s>" + "%s</td>".join(openings) + "%s</td></tr>"
    marks = [' class="is-late"' if last.tardiness[job] else "" for job in jobs]
    rows = "\n".join(pattern % row for row in zip(marks, *(each.cells for each in columns), strict=True))
    caption = f"{counted(len(jobs), 'job')}, <span id='sorted'>in the {last.firm}'s running order</span>."
    if len(jobs) < len(instance):
        caption += f" They are the first of {len(instance):,}; a workbook or CSV holds them all."
    late_only = '<label><input type="checkbox" id="late-only"> Late only</label>' * last.has_due_dates
    return f"""<section id="jobs">
<div class="heading"><h2>Jobs</h2><div class="controls" hidden><output id="shown"></output>{late_only}
<input type="search" id="find" placeholder="Find a job" aria-label="Find a job"></div></div>
<p class="note" id="caption">{caption}</p>
<div class="rows" tabindex="0"><table>
<thead><tr class="groups">{spans}</tr><tr>{headings}</tr></thead>
<tbody>{rows}</tbody></table></div>
</section>"""


def _firm_columns(schedule: FirmSchedule, before: FirmSchedule | None, jobs: list[int]) -> Iterator[Column]:
    moment = "date" if schedule.instance.calendar else "figure"
    yield Column("No.", "figure", [str(schedule.position[job]) for job in jobs])
    if before is not None:
        yield Column("Was", "figure", [str(before.position[job]) for job in jobs])
    for column in ("start", "end", "due") if schedule.has_due_dates else ("start", "end"):
        cells = column_text(schedule, column, jobs)
        if moment == "date":
            cells = [f"<span>{text[:10]}</span>{text[10:]}" for text in cells]
        yield Column(column.capitalize(), moment, cells)
    if schedule.has_due_dates:
        late = column_text(schedule, "tardiness", jobs)
        yield Column("Late by", "figure", ["" if text == "0" else f"<mark>{text}</mark>" for text in late])
        if before is not None:
            late = column_text(before, "tardiness", jobs)
            yield Column("Late before", "figure", ["" if text == "0" else text for text in late])

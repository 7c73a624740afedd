"""The terminal summary of a solve. The deal comes last, where it stays on the screen."""

from collections.abc import Sequence

from rich.console import Console
from rich.table import Table

from negsched.files.firm_schedule import FirmSchedule, both_firms
from negsched.files.numerals import extra_text
from negsched.model.result import Result
from negsched.report import wording
from negsched.report.figures import column_text, money, signed
from negsched.report.story import ACCOUNT_HEADINGS
from negsched.report.terminal import console, say, table

_ALL_ROWS_UP_TO = 25
_FIRST_ROWS = 8
_LONGEST_CELL = 40


def print_summary(result: Result) -> None:
    screen, instance = console(), result.instance
    say(screen, wording.book_line(instance), "bold")
    for note in instance.notes:
        say(screen, note, "dim")
    for after, before in zip(both_firms(result), both_firms(result.baseline), strict=True):
        screen.print()
        print_schedule(screen, after, before if result.deal else None)
    screen.print()
    screen.print(
        cost_table(wording.accounts(result.baseline.exact_costs, result.exact_costs, result.settlement))
    )
    screen.print()
    say(screen, wording.deal_sentence(result), "bold green" if result.deal else "bold yellow")
    for line in (wording.certainty(result), *wording.remarks(result)):
        say(screen, line)
    say(screen, wording.run_line(result), "dim")


def print_schedule(screen: Console, schedule: FirmSchedule, before: FirmSchedule | None = None) -> None:
    """Show a firm's jobs in running order; of a long schedule, only the first few."""
    size = len(schedule.order)
    jobs = schedule.order if size <= _ALL_ROWS_UP_TO else schedule.order[:_FIRST_ROWS]
    title = f"{schedule.firm.capitalize()}'s schedule"
    if schedule.has_due_dates:
        title += f": {schedule.late_jobs:,} of {size:,} late"
        title += f" ({before.late_jobs:,} before)" if before else ""
    say(screen, title, "bold")
    screen.print(_schedule_table(screen, schedule, before, jobs))
    if len(jobs) < size:
        say(screen, f"... and {size - len(jobs):,} more; -o plan.xlsx or -o plan.html holds them all", "dim")


def cost_table(accounts: Sequence[wording.Account]) -> Table:
    rows = [
        (each.name, money(each.before), money(each.after), signed(each.payment), money(each.saving))
        for each in accounts
    ]
    grid = table(ACCOUNT_HEADINGS, rows)
    grid.rows[-1].style = "bold"
    return grid


def _schedule_table(
    screen: Console, schedule: FirmSchedule, before: FirmSchedule | None, jobs: list[int]
) -> Table:
    """Add columns, the most telling first, while they fit the screen."""
    instance = schedule.instance
    columns = [("#", [str(schedule.position[job]) for job in jobs])]
    columns.append(("Job", [_clipped(instance.job[job]) for job in jobs]))
    columns += [(name.capitalize(), column_text(schedule, name, jobs)) for name in ("start", "end")]
    optional = []
    if schedule.has_due_dates:
        late = column_text(schedule, "tardiness", jobs)
        columns.append(("Late by", ["" if text == "0" else text for text in late]))
        optional.append(("Due", column_text(schedule, "due", jobs)))
    if before is not None:
        optional.append(("Was #", [str(before.position[job]) for job in jobs]))
    figures = len(columns) + len(optional)
    for name, values in instance.extra.items():
        optional.append((_clipped(str(name)), [_clipped(extra_text(values[job])) for job in jobs]))

    def laid_out(chosen: list[tuple[str, list[str]]]) -> Table:
        headings, cells = zip(*chosen, strict=True)
        return table(headings, zip(*cells, strict=True), left=(1, *range(figures, len(chosen))))

    unbounded = screen.options.update_width(10_000)
    for column in optional:
        if screen.measure(laid_out([*columns, column]), options=unbounded).maximum > screen.width:
            break
        columns.append(column)
    return laid_out(columns)


def _clipped(text: str) -> str:
    return text if len(text) <= _LONGEST_CELL else text[: _LONGEST_CELL - 3] + "..."

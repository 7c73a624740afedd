"""The terminal summary of a solve. The deal comes last, where it stays on the screen."""

from collections.abc import Sequence
from itertools import pairwise

from rich.console import Console
from rich.table import Table

from negsched.files.firm_schedule import FirmSchedule, both_firms
from negsched.files.numerals import extra_text
from negsched.model.division import Division
from negsched.model.instance import Instance
from negsched.model.result import Result
from negsched.report import division as dividing
from negsched.report import premises, wording
from negsched.report.changes import MOVE_HEADINGS, change_sentences, change_text, largest_moves
from negsched.report.dispatch import Turn, dispatch_list
from negsched.report.figures import Money, clipped
from negsched.report.firms import Workload, places, workloads
from negsched.report.moments import column_text, day_text
from negsched.report.story import ACCOUNT_HEADINGS
from negsched.report.terminal import console, say, table

_ALL_ROWS_UP_TO = 25
_FIRST_ROWS = 8
_MOST_MOVES = 8
_LONGEST_CELL = 40
_LONGEST_LIST = 21
"""Days; a machine that is busy for longer has each job listed once."""
_FIGURES = ("Machine", "#", "Start", "End", "Late by", "Was #", "Due", "Released", "Arrives")


def print_summary(result: Result) -> None:
    screen, instance = console(), result.instance
    say(screen, wording.book_line(instance), "bold")
    for note in instance.notes:
        say(screen, note, "dim")
    for line in (premises.read_back(instance), *premises.ways_of_working(instance)):
        say(screen, line)
    firms, firms_before = both_firms(result), both_firms(result.baseline)
    for after, before in zip(firms, firms_before, strict=True):
        screen.print()
        print_schedule(screen, after, before if result.deal else None)
    moves, more = largest_moves(firms, _MOST_MOVES)
    if moves:
        screen.print()
        screen.print(table(MOVE_HEADINGS, moves, left=(0, 1)))
    if more:
        say(screen, f"... and {more:,} smaller; -o plan.xlsx or -o plan.html holds them all", "dim")
    accounts = wording.accounts(result.baseline.exact_costs, result.exact_costs, result.settlement)
    money, division = wording.money_for(accounts, instance), dividing.among_several(result.division)
    print_division(screen, firms[1], firms_before[1], division, money)
    screen.print()
    screen.print(cost_table(accounts, instance))
    screen.print()
    for line in change_sentences(firms, result.settlement, result.division, money):
        say(screen, line)
    say(screen, wording.deal_sentence(result), "bold green" if result.deal else "bold yellow")
    say(screen, wording.certainty(result))
    say(screen, " ".join(wording.remarks(result)))
    if division is not None:
        for line in dividing.sentences(division, money):
            say(screen, line, "yellow" if division.objections else "")
    for line in premises.cautions(instance):
        say(screen, line, "yellow")
    say(screen, wording.run_line(result), "dim")


def print_division(
    screen: Console, after: FirmSchedule, before: FirmSchedule, division: Division | None, money: Money
) -> None:
    for listing in dividing.listings(after, before, division, money):
        screen.print()
        screen.print(table(listing.headings, listing.rows, range(listing.words)))


def print_schedule(screen: Console, schedule: FirmSchedule, before: FirmSchedule | None = None) -> None:
    """Show a firm's dispatch lists, machine by machine; of a long schedule, only the first few jobs."""
    size, loads = len(schedule.order), workloads(schedule)
    lanes = [(load, jobs) for load in loads for jobs in load.by_machine.values()]
    if standing := schedule.instance.standing:
        now = standing.now / schedule.unit
        lanes = [
            (load, [job for job in jobs if max(schedule.end[job] - 1, schedule.start[job]) >= int(now)])
            for load, jobs in lanes
        ]
        lanes = [(load, jobs) for load, jobs in lanes if jobs]
    ahead = sum(len(jobs) for _, jobs in lanes)
    if ahead > _ALL_ROWS_UP_TO:
        lanes = [(load, jobs[: max(_FIRST_ROWS // len(lanes), 1)]) for load, jobs in lanes[:_FIRST_ROWS]]
    title = "Distributors' schedules" if len(loads) > 1 else f"{schedule.firm.capitalize()}'s schedule"
    if schedule.has_due_dates:
        title += f": {schedule.late_jobs:,} of {size:,} late"
        title += f" ({before.late_jobs:,} before)" if before else ""
    say(screen, title + f"; {size - ahead:,} done and not shown" * (size > ahead), "bold")
    rows = [(load, turn) for load, jobs in lanes for turn in dispatch_list(load, jobs, _LONGEST_LIST)]
    if rows:
        screen.print(_fitted(screen, *_columns(schedule, before, rows)))
    if hidden := ahead - sum(len(jobs) for _, jobs in lanes):
        say(screen, f"... and {hidden:,} more; -o plan.xlsx or -o plan.html holds them all", "dim")


def cost_table(accounts: Sequence[wording.Account], instance: Instance | None = None) -> Table:
    money = wording.money_for(accounts, instance)
    grid = table(ACCOUNT_HEADINGS, [each.cells(money) for each in accounts])
    grid.rows[-1].style = "bold"
    return grid


_Columns = list[tuple[str, list[str]]]


def _columns(
    schedule: FirmSchedule, before: FirmSchedule | None, rows: list[tuple[Workload, Turn]]
) -> tuple[_Columns, _Columns]:
    """Return the columns that must be shown, and the others with the most telling first."""
    instance, turns, jobs = schedule.instance, [turn for _, turn in rows], [turn.job for _, turn in rows]
    groups = {}
    if schedule.has_due_dates and len(instance.distributors) > 1:
        groups["Distributor"] = [clipped(load.name, 16) for load, _ in rows]
    if schedule.has_machines:
        groups["Machine"] = [str(schedule.machine[job] + 1) for job in jobs]
    if instance.calendar:
        year = instance.calendar.start.year
        groups["Day"] = [day_text(turn.day, turn.day.year != year) for turn in turns if turn.day]
    keys = [(), *zip(*groups.values(), strict=True)]
    columns = [
        (name, [key[depth - 1] * (key[:depth] != above[:depth]) for above, key in pairwise(keys)])
        for depth, name in enumerate(groups, 1)
    ]
    place = places(schedule)
    columns += [("#", [str(place[job]) for job in jobs]), ("Job", [instance.job[job] for job in jobs])]
    columns += [("Start", [turn.start for turn in turns]), ("End", [turn.end for turn in turns])]
    optional = []
    if schedule.changes:
        optional.append(("Change", [change_text(schedule, job) for job in jobs]))
    if schedule.has_due_dates:
        late = column_text(schedule, "tardiness", jobs)
        columns.append(("Late by", ["" if text == "0" else text for text in late]))
        optional.append(("Due", column_text(schedule, "due", jobs)))
    if any(turn.note for turn in turns):
        optional.append(("Note", [turn.note for turn in turns]))
    if "release_time" in instance.features and not schedule.has_due_dates:
        optional.append(("Released", column_text(schedule, "release_time", jobs)))
    if "transport_lag" in instance.features and not schedule.has_due_dates:
        optional.append(("Arrives", column_text(schedule, "arrival", jobs)))
    if before is not None:
        place = places(before)
        optional.append(("Was #", [str(place[job]) for job in jobs]))
    extra = [
        (str(name), [extra_text(values[job]) for job in jobs]) for name, values in instance.extra.items()
    ]
    return columns, optional + extra


def _fitted(screen: Console, columns: _Columns, optional: _Columns) -> Table:
    """Add columns while they fit the screen."""

    def laid_out(chosen: _Columns) -> Table:
        headings = [clipped(heading, _LONGEST_CELL) for heading, _ in chosen]
        rows = zip(*([clipped(cell, _LONGEST_CELL) for cell in cells] for _, cells in chosen), strict=True)
        return table(headings, rows, left=[at for at, name in enumerate(headings) if name not in _FIGURES])

    unbounded = screen.options.update_width(10_000)
    for column in optional:
        if screen.measure(laid_out([*columns, column]), options=unbounded).maximum > screen.width:
            break
        columns.append(column)
    return laid_out(columns)

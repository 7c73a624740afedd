"""Progress on standard error: a bar on a terminal, nothing in a pipe."""

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.progress import BarColumn, Progress, TextColumn
from rich.table import Column

from negsched.model.numbers import exact
from negsched.model.result import Milestone
from negsched.report.figures import money, percent, printable
from negsched.report.terminal import console


@contextmanager
def progress_bar(title: str, total: float | None) -> Iterator[Callable[[float, str], None]]:
    """Yield ``show(done, note)``. With no `total` the bar only shows life. It vanishes at the end."""
    screen = console(stderr=True)
    if not sys.stderr.isatty() or screen.is_dumb_terminal:
        yield lambda done, note: None
        return
    note_column = TextColumn("{task.fields[note]}", markup=False, table_column=Column(no_wrap=True))
    columns = (TextColumn("{task.description}", markup=False), BarColumn(20), note_column)
    with Progress(*columns, console=screen, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(printable(title), total=total, note="")
        yield lambda done, note: bar.update(task, completed=done, note=printable(note))


@contextmanager
def solve_progress(
    time_limit: float | None, poll: Callable[[], None] = lambda: None
) -> Iterator[Callable[[Milestone], None]]:
    """Yield a `progress` argument for `solve`, which also calls `poll` each time."""
    with progress_bar("Solving", time_limit if time_limit and math.isfinite(time_limit) else None) as show:

        def report(now: Milestone) -> None:
            poll()
            cost, bound = exact(now.cost), exact(now.lower_bound)
            gap = percent(max(cost - bound, 0), cost, up=True)
            show(now.seconds, f"{now.seconds:.0f} s  cost {money(cost)}  gap {gap}  Ctrl-C stops")

        yield report

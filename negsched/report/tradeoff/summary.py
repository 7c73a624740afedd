"""The terminal's short table: pay this, and the late jobs and fees fall to that."""

import numpy as np

from negsched.report.figures import clipped
from negsched.report.terminal import console, say, table
from negsched.report.tradeoff import wording
from negsched.report.wording import book_line
from negsched.solving.tradeoff.result import Tradeoff

_ALL_ROWS_UP_TO, _ROWS = 20, 12
_NAME_WIDTH = 11


def print_tradeoff(tradeoff: Tradeoff) -> None:
    screen, count = console(), len(tradeoff.points)
    say(screen, book_line(tradeoff.instance), "bold")
    for note in tradeoff.instance.notes:
        say(screen, note, "dim")
    shown, best = _telling(tradeoff), wording.best_deal(tradeoff)
    headings, (baseline, *points) = wording.headings(tradeoff), wording.rows(tradeoff)
    rows = [[clipped(each, 14) for each in headings], baseline, *(points[index] for index in shown)]
    crowded = 62 + _NAME_WIDTH * len(wording.names(tradeoff)) > max(screen.width, 62)
    rows = [row[:4] + row[-2:] for row in rows] if crowded else rows
    grid = table(rows[0], rows[1:], left=(0, len(rows[0]) - 1))
    grid.rows[shown.index(best) + 1].style = "bold green"
    screen.print()
    screen.print(grid)
    if len(shown) < count or crowded:
        more = f"... and {count - len(shown):,} more points; " * (len(shown) < count)
        say(screen, f"{more}-o curve.html or -o curve.xlsx holds every figure", "dim")
    if tradeoff.alone:
        screen.print()
        screen.print(table(wording.ALONE_HEADINGS, wording.alone_rows(tradeoff)))
    screen.print()
    say(screen, wording.headline(tradeoff), "bold green")
    say(screen, wording.certainty(tradeoff))
    say(screen, " ".join(wording.remarks(tradeoff)))
    say(screen, f"{wording.run_line(tradeoff)} --plans plan.xlsx saves each point as a plan.", "dim")


def _telling(tradeoff: Tradeoff) -> list[int]:
    """Choose even steps among the points that lower the fees, the best deal, and each distributor's best."""
    points = tradeoff.points
    if len(points) <= _ALL_ROWS_UP_TO:
        return list(range(len(points)))
    steps = [0]
    for index, point in enumerate(points):
        if point.exact_costs.distributor < points[steps[-1]].exact_costs.distributor:
            steps.append(index)
    chosen = {steps[place] for place in np.linspace(0, len(steps) - 1, _ROWS).round().astype(int)}
    for name in wording.names(tradeoff)[:_ROWS]:
        chosen.add(int(np.argmin([point.distributor_costs[name] for point in points])))
    return sorted({*chosen, wording.best_deal(tradeoff)})

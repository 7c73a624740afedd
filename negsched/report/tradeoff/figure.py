"""The curve as a picture."""

import textwrap

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from negsched.report.tradeoff import wording
from negsched.report.tradeoff.chart import Panel, panels
from negsched.solving.tradeoff.result import Tradeoff

_POINT, _LOWER, _BASELINE, _FAINT = "#2f5fa8", "#2e8b6b", "#c2570c", "#b4bfce"
_COLUMNS = 4


def curve_figure(tradeoff: Tradeoff) -> Figure:
    first, *others = panels(tradeoff)
    rows, columns = -(-len(others) // _COLUMNS), min(max(len(others), 1), _COLUMNS)
    figure = Figure((10, 5.6 + 2.4 * rows), layout="constrained")
    figure.suptitle(textwrap.fill(wording.headline(tradeoff), 100), parse_math=False, weight="bold")
    grid = figure.add_gridspec(1 + rows, columns, height_ratios=[2.3] + [1] * rows)
    main = figure.add_subplot(grid[0, :])
    _draw(main, first)
    for index in (
        {0, len(first.points) - 1, *range(4, len(first.points), 5)}
        if len(first.points) > 20
        else range(len(first.points))
    ):
        main.annotate(str(index + 1), first.points[index], (4, 4), textcoords="offset points", size=8)
    main.set_xlabel("Paid to the manufacturer")
    main.legend(frameon=False)
    for index, panel in enumerate(others):
        _draw(figure.add_subplot(grid[1 + index // columns, index % columns]), panel)
    return figure


def _draw(axes: Axes, panel: Panel) -> None:
    axes.plot(*zip(*panel.steps, strict=True), color=_POINT, linewidth=1)
    if panel.lower:
        axes.plot(*zip(*panel.lower, strict=True), "--", color=_LOWER, label="No plan is below")
    for leads, color, label in (
        (False, _FAINT, "Better for someone else"),
        (True, _POINT, "Least fees for the payment"),
    ):
        if places := [
            place for place, each in zip(panel.points, panel.leading, strict=True) if each == leads
        ]:
            axes.plot(*zip(*places, strict=True), "o", color=color, markersize=4, label=label)
    axes.plot(*panel.baseline, "D", color=_BASELINE, markersize=8, fillstyle="none", label="No deal")
    axes.set_title(panel.title, loc="left", size=10, parse_math=False)
    axes.set_xticks(*zip(*panel.across, strict=True))
    axes.set_yticks(*zip(*panel.upward, strict=True))
    axes.set(xlim=(-0.03, 1.03), ylim=(-0.04, 1.04))
    axes.grid(color="#e3e7ed")
    axes.spines[["top", "right"]].set_visible(False)

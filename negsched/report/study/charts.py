"""A gap study's charts."""

import math
from functools import partial
from typing import Any

import numpy as np

from negsched.report.study.document import StudyChart
from negsched.report.study.drawing import gap_axis, legend, line_style, log_axis, say_empty
from negsched.verify.study.results import Row, Study
from negsched.verify.study.statistics import grouped, mean, median_curve, present

_EARLIEST = 1e-3
_APART = 0.08


def study_charts(study: Study) -> list[StudyChart]:
    measured = [row for row in study.rows if row.gap_to_best is not None]
    largest = max((row.jobs for row in measured or study.rows), default=0)
    size = (9.0, max(3.8, 0.25 * len(study.methods)))
    return [
        StudyChart(
            "gap-by-size",
            "Gap by size",
            "The line is the mean gap to the optimum or best known cost, over the runs with a plan. Where no "
            "optimum is proved, a bar reaches up to the gap to the lower bound: the true gap is on the bar.",
            partial(_gap_by_size, study),
            size,
        ),
        StudyChart(
            "convergence",
            f"Convergence at {largest:,} jobs",
            "The median run's gap to the optimum or best known cost, from when half of the runs have a plan.",
            partial(_convergence, study, largest),
            size,
        ),
        StudyChart(
            "performance-profile",
            "Performance profile",
            "The share of all runs that end within a given gap of the optimum or best known cost. A run that "
            "failed or found no plan is within none. This is Dolan and Moré's profile of the costs.",
            partial(_profile, study),
            size,
        ),
    ]


def _by_method(study: Study) -> list[tuple[int, str, list[Row]]]:
    rows = grouped(study.rows, lambda row: row.method)
    return [(place, label, rows.get(label, [])) for place, label in enumerate(study.methods)]


def _gap_by_size(study: Study, figure: Any) -> None:
    axes, lines, shown = figure.subplots(), {}, []
    for place, label, rows in _by_method(study):
        by_size = grouped((row for row in rows if row.gap_to_best is not None), lambda row: row.jobs)
        if sizes := sorted(by_size):
            low = [100 * (mean(row.gap_to_best for row in by_size[size]) or 0) for size in sizes]
            high = [100 * (mean(row.gap_to_bound for row in by_size[size]) or 0) for size in sizes]
            # Methods stand a little apart, so that their bars do not hide each other.
            beside = np.array(sizes) * (1 + _APART * (place / len(study.methods) - 0.5) * (len(sizes) > 1))
            (lines[label],) = axes.plot(beside, low, **line_style(place))
            axes.vlines(beside, low, np.maximum(low, high), line_style(place)["color"], lw=5, alpha=0.3)
            shown += low + high
    if not lines:
        return say_empty(axes)
    log_axis(axes, sorted({each.jobs for each in study.references}))
    gap_axis(axes, "y", shown)
    axes.set(xlabel="Jobs", ylabel="Mean gap")
    legend(figure, lines)


def _convergence(study: Study, jobs: int, figure: Any) -> None:
    axes, lines, shown = figure.subplots(), {}, []
    end = max((row.seconds for row in study.rows if row.jobs == jobs and row.history), default=0)
    moments = np.geomspace(_EARLIEST, 1.1 * max(end, 10 * _EARLIEST), 160).tolist()
    for place, label, rows in _by_method(study):
        curves = [
            [(moment, 100 * (cost / row.best_known - 1)) for moment, cost in row.history]
            for row in rows
            if row.jobs == jobs and row.best_known and row.history
        ]
        median = median_curve(curves, moments)
        if finite := list(filter(math.isfinite, median)):
            (lines[label],) = axes.step(moments, median, where="post", **line_style(place), markevery=[-1])
            shown += finite
    if not lines:
        return say_empty(axes, "No run has a gap to show")
    log_axis(axes)
    gap_axis(axes, "y", shown)
    axes.set(xlabel="Seconds", ylabel="Median gap")
    legend(figure, lines)


def _profile(study: Study, figure: Any) -> None:
    axes, lines = figure.subplots(), {}
    gap_axis(axes, "x", [100 * gap for gap in present(row.gap_to_best for row in study.rows)])
    for place, label, rows in _by_method(study):
        gaps = sorted(100 * gap for gap in present(row.gap_to_best for row in rows))
        steps = [0, *gaps, axes.get_xlim()[1]]
        shares = np.searchsorted(gaps, steps, side="right") * 100 / max(len(rows), 1)
        (lines[label],) = axes.step(steps, shares, where="post", **line_style(place), markevery=[0])
    axes.set(xlabel="Gap", ylabel="Runs within that gap", ylim=(-3, 103))
    axes.yaxis.set_major_formatter(lambda value, _: f"{value:g}%")
    legend(figure, lines)

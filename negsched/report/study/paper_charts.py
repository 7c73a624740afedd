"""The paper's Figures 4 to 7 drawn from our runs, and Table 1 as a chart. A row of panels per family."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from negsched.model.paper_settings import PAPER_METHODS
from negsched.report.study.document import StudyChart
from negsched.report.study.drawing import legend, line_style, say_empty
from negsched.verify.reproduction.experiments import Experiments
from negsched.verify.reproduction.printed_tables import PRINTED, saved
from negsched.verify.reproduction.protocol import CURVE_SIZE, RULES, XI_SIZES
from negsched.verify.study.statistics import mean

Panel = Callable[[Any, Experiments, Any], None]
_BENCHMARK = {"color": "#000000", "linestyle": ":"}
_BEST = "Optimum or best known"


def savings_chart(families: Sequence[Experiments]) -> StudyChart:
    def draw(figure: Any) -> None:
        for axes, runs in zip(figure.subplots(1, len(families)), families, strict=True):
            _savings(axes, runs)
        _shared_legend(figure)

    note = "Im is the share of the baseline's cost that is saved. Below 0, not negotiating is cheaper."
    return StudyChart("table-1", "Table 1 as a chart: the saving by size", note, draw, (9.0, 3.6))


def paper_figures(families: Sequence[Experiments]) -> list[StudyChart]:
    def chart(number: int, title: str, note: str, panel: Panel, columns: dict[Any, str]) -> StudyChart:
        draw = partial(_grid, families, panel, columns)
        return StudyChart(f"figure-{number}", f"Figure {number}: {title}", note, draw, (9.0, 5.8))

    return [
        chart(
            4,
            "cost against ξ",
            "Mean costs of published CCE. In the paper the cost rises with ξ, nearly all at the distributor.",
            _xi,
            {jobs: f"{jobs} jobs" for jobs in XI_SIZES},
        ),
        chart(
            5,
            "the gain from merge and split",
            "Mean cost without it less mean cost with it. In the paper it is always positive, and grows.",
            _merging,
            RULES,
        ),
        chart(
            6,
            "the four algorithms",
            "Each one's best cost, as a multiple of the optimum or best known cost. In the paper CCE is "
            "lowest, GGA next, and ACO about twice CCE.",
            _algorithms,
            RULES,
        ),
        chart(
            7,
            f"convergence on {CURVE_SIZE} jobs",
            "The median run's best cost so far. In the paper CCE leads throughout.",
            _convergence,
            RULES,
        ),
    ]


def _grid(families: Sequence[Experiments], panel: Panel, columns: dict[Any, str], figure: Any) -> None:
    for row, runs in zip(figure.subplots(len(families), len(columns), squeeze=False), families, strict=True):
        for axes, (column, words) in zip(row, columns.items(), strict=True):
            axes.set_title(f"{runs.family}, {words}")
            axes.yaxis.set_major_formatter(lambda value, _: f"{value:,.10g}")
            panel(axes, runs, column)
            if not axes.has_data():
                say_empty(axes, "No feasible plan to show")
    _shared_legend(figure)


def _shared_legend(figure: Any) -> None:
    lines: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        lines.update(zip(labels, handles, strict=True))
    legend(figure, lines, "outside lower center")


def _savings(axes: Any, runs: Experiments) -> None:
    books = runs.books()
    sizes = sorted({book.jobs for book in books})
    possible = [
        (each.jobs, saved(each.baseline["cost"], each.best_known))
        for each in (book.reference for book in books)
        if each.baseline and each.best_known is not None
    ]
    series = {
        "Published CCE, in our runs": [(book.jobs, book.deal.improvement) for book in books if book.deal],
        "In the paper": [(jobs, deal.improvement) for (jobs, _), deal in PRINTED.items()],
        _BEST: possible,
    }
    for place, (name, points) in enumerate(series.items()):
        means = [mean(100 * share for jobs, share in points if jobs == size) for size in sizes]
        axes.plot(
            sizes, [math.nan if each is None else each for each in means], label=name, **line_style(place)
        )
    axes.axhline(0, color="#1c2430", linewidth=0.8)
    axes.set(title=runs.family, xlabel="Jobs", ylabel="Im", xticks=sizes)
    axes.yaxis.set_major_formatter(lambda value, _: f"{value:g}%")


def _xi(axes: Any, runs: Experiments, jobs: int) -> None:
    if series := runs.by_xi().get(jobs):
        for place, name in enumerate(("Total", "Manufacturer", "Distributor")):
            axes.plot(
                list(series), [costs[place] for costs in series.values()], label=name, **line_style(place)
            )
        axes.axhline(runs.reference(jobs).best_known, label=f"{_BEST} total", **_BENCHMARK)
        axes.set(xlabel="ξ", ylabel="Cost", ylim=(0, None))


def _merging(axes: Any, runs: Experiments, rule: str) -> None:
    if gains := {jobs: gain for jobs, gain in runs.merge_gain(rule).items() if math.isfinite(gain)}:
        colours = [line_style(gain <= 0)["color"] for gain in gains.values()]
        axes.bar([str(jobs) for jobs in gains], list(gains.values()), 0.6, color=colours)
        axes.axhline(0, color="#1c2430", linewidth=0.8)
        axes.set(xlabel="Jobs", ylabel="Gain in cost")


def _algorithms(axes: Any, runs: Experiments, rule: str) -> None:
    if best := runs.best_costs(rule):
        references = [runs.reference(jobs) for jobs in best]
        for place, name in enumerate(PAPER_METHODS):
            ratios = [best[each.jobs][name] / (each.best_known or math.nan) for each in references]
            axes.plot(list(best), ratios, label=name.upper(), **line_style(place))
        baselines = [
            (each.baseline or {}).get("cost", math.nan) / (each.best_known or math.nan) for each in references
        ]
        axes.plot(list(best), baselines, label="Baseline", color="#7d8796", linestyle="--")
        axes.axhline(1, label=_BEST, **_BENCHMARK)
        axes.set(xlabel="Jobs", ylabel="Cost over best known", xticks=list(best))


def _convergence(axes: Any, runs: Experiments, rule: str) -> None:
    moments, curves = runs.curves(rule)
    for place, (name, costs) in enumerate(curves.items()):
        axes.plot(moments, costs, label=name.upper(), markevery=10, **line_style(place))
    if curves:
        axes.axhline(runs.reference(CURVE_SIZE).best_known, label=_BEST, **_BENCHMARK)
        axes.set(xlabel="Generation" if rule == "stall" else "Seconds", ylabel="Cost")

"""The race as one chart: how far each contestant's plan and bound are from the best known cost."""

from pathlib import Path

from matplotlib.figure import Figure

from benchmarks.race_figures import US, Records, best_cost

_STYLES = {
    US: ("negsched", "o", "#0072B2"),
    "pyjobshop": ("PyJobShop on CP-SAT", "s", "#E69F00"),
    "cpoptimizer": ("PyJobShop on CP Optimizer", "D", "#009E73"),
    "didppy": ("didppy", "^", "#CC79A7"),
}
_NO_PLAN = 20_000
"""Per cent: where a contestant without a plan is drawn. Dearer plans than 1,000% are drawn at that."""


def draw(records: Records, path: Path) -> None:
    """Show negsched at the shortest limit and each rival at the longest. A missing mark did not enter."""
    figure = Figure(figsize=(10, 1.6 + 0.36 * len(records)), layout="constrained")
    plans, bounds = figure.subplots(1, 2, sharey=True)
    names = list(next(iter(records.values())))
    for place, name in enumerate(names):
        index, points = 0 if name == US else -1, []
        for row, (book, entries) in enumerate(records.items()):
            record, best = entries[name], best_cost(book, entries.values())
            if record.standings and best:
                cost, bound = record.standings[index]
                excess = _NO_PLAN if cost is None else min(100 * (cost / best - 1), 1_000)
                points.append((row + 0.18 * (place - (len(names) - 1) / 2), excess, 100 * (1 - bound / best)))
        if points:
            rows, excesses, shortfalls = zip(*points, strict=True)
            label, marker, colour = _STYLES[name]
            style = {"marker": marker, "color": colour, "s": 26, "zorder": 2}
            plans.scatter(excesses, rows, label=f"{label}, {record.limits[index]:g} s", **style)
            bounds.scatter(shortfalls, rows, **style)
    ticks = {0: "0", 0.1: "0.1%", 1: "1%", 10: "10%", 100: "100%"}
    panels = (
        (plans, "Plan: above the best known cost", ticks | {1_000: "1,000%", _NO_PLAN: "no plan"}),
        (bounds, "Lower bound: below the best known cost", ticks),
    )
    for axes, title, labels in panels:
        axes.set_xscale("symlog", linthresh=0.1, linscale=0.6)
        axes.set_xticks(list(labels), list(labels.values()))
        axes.set(title=title, xlim=(-0.02, 1.8 * max(labels)), xlabel="Further left is better")
        axes.grid(axis="x", color="0.85")
        axes.tick_params(which="both", length=0)
        axes.spines[:].set_visible(False)
        for row in range(0, len(records), 2):
            axes.axhspan(row - 0.5, row + 0.5, color="0.95", zorder=0)
    plans.set_yticks(range(len(records)), list(records))
    plans.set_ylim(len(records) - 0.5, -0.5)
    figure.legend(loc="outside upper center", ncols=len(names), frameon=False)
    figure.savefig(path, dpi=120)

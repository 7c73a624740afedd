"""The targets of the paper's methods, and repaired CCE against the plain search at equal time.

Run `python -m benchmarks.paper`, which takes under 7 minutes, or name some of its parts. Each cost is a
whole `solve`, so its time includes the baseline and the bound.
"""

import argparse
import csv
import subprocess
import sys
import time
from pathlib import Path
from statistics import fmean

import numpy as np

import negsched
from negsched.heuristic.paper.population import random_orders
from negsched.heuristic.paper.scoring import Scorer

HERE = Path(__file__).parent
FAMILIES = ("printed", "cumulative", "tight", "loose")
RACES = {"medium": ((100, 200), 10, 0.002), "large": ((1000,), 60, 0.005)}
"""Sizes, seconds, and the most that the mean cost may lie over the best known."""
PARTS = ("scoring", "theorem4", "medium", "large", "search-medium", "search-large", "readings")
DEFAULT_PARTS = PARTS[:5]


def report(work: str, measured: str, target: str = "", met: bool | None = None) -> None:
    print(
        f"| {work} | {measured} | {target} | {'' if met is None else 'met' if met else 'missed'} |",
        flush=True,
    )


def read(name: str) -> negsched.Instance:
    return negsched.read(HERE / "books" / f"{name}.csv")


def scoring() -> None:
    problem = read("cumulative_200").problem
    orders = random_orders(20_000, problem.size, np.random.default_rng(0))
    # With η = a every order is feasible, so none is scored early.
    for timing, estimate in (("inflated times", problem.manufacturer_time), ("true timing", None)):
        scorer = Scorer(problem, estimate, smith=True)
        scorer(orders[:1])
        started = time.process_time()
        scorer(orders)
        rate = len(orders) / (time.process_time() - started)
        work = f"Scoring with Smith's rule, 200 jobs, {timing}, one core"
        report(work, f"{rate:,.0f} orders/s", "at least 50,000", rate >= 50_000)


def theorem4() -> None:
    command = [sys.executable, "-m", "negsched", "verify", "theorem4", "--jobs", "200", "--cases"]
    subprocess.run([*command, "3"], check=True, capture_output=True)
    started = time.perf_counter()
    subprocess.run([*command, "10000"], check=True, capture_output=True)
    seconds = time.perf_counter() - started
    report(
        "Theorem 4, 10,000 cases of 200 jobs, whole command", f"{seconds:.1f} s", "within 10 s", seconds <= 10
    )


def race(method: str, name: str, options: argparse.Namespace) -> None:
    sizes, seconds, target = RACES[name]
    seconds *= options.time_scale
    with (HERE / "values.csv").open() as file:
        best_known = {row["instance"]: int(row["best_known"]) for row in csv.DictReader(file)}
    excesses = [
        negsched.solve(read(book), method=method, time_limit=seconds, seed=options.seed, workers=2).cost
        / best_known[book]
        - 1
        for book in (f"{family}_{size}" for size in sizes for family in options.families)
    ]
    mean = fmean(excesses)
    title = "Repaired CCE" if method == "cce" else "Plain search"
    work = f"{title}, {' and '.join(f'{size:,}' for size in sizes)} jobs, {seconds:g} s"
    measured = f"mean {mean:+.3%} over best known, worst {max(excesses):+.3%}"
    if method == "cce":
        report(work, measured, f"mean at most {target:.1%}", mean <= target)
    else:
        report(work, measured)


def readings() -> None:
    """Compare the algorithms as published, under the stall rule. The figures do not depend on the machine."""
    books = [read(f"{family}_{size}") for family in FAMILIES[:2] for size in (20, 40, 60, 100)]

    def costs(method: str, **settings: object) -> np.ndarray:
        options = {"as_published": True, "settings": negsched.PaperSettings(**settings), "time_limit": None}
        runs = (
            negsched.solve(book, method=method, seed=seed, **options) for book in books for seed in range(3)
        )
        return np.array([run.proposal.cost for run in runs])

    gga = costs("gga")
    for method, settings in (
        ("cce", {}),
        ("cce", {"merge_split": False}),
        ("cce", {"resize": "together"}),
        ("pso", {}),
        ("aco", {}),
    ):
        work = (
            f"{method.upper()} as published{''.join(f', {key}={value}' for key, value in settings.items())}"
        )
        report(work, f"mean {(costs(method, **settings) / gga).mean() - 1:+.1%} over GGA")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)} (default: the first five)"
    )
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=FAMILIES)
    parser.add_argument("--time-scale", type=float, default=1, help="multiply the time limits, for a trial")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}")
    print("| Work | Measured | Target | |\n|---|---|---|---|")
    for part in options.parts or DEFAULT_PARTS:
        size = part.removeprefix("search-")
        if size in RACES:
            race("cce" if size == part else "search", size, options)
        else:
            {"scoring": scoring, "theorem4": theorem4, "readings": readings}[part]()


if __name__ == "__main__":
    main()

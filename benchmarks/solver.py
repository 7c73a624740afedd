"""The targets for the search, the bound and the proof. See docs/benchmarks.md.

Run `python -m benchmarks.solver [PART ...]` with nothing else running. A bound above a known cost, or a cost
below a known bound, ends the run with an error.
"""

import argparse
import sys
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from statistics import mean

import negsched
from benchmarks.common import FAMILIES, book, table, values, verdict
from benchmarks.shapes import SHAPES, in_seconds, shaped_book
from negsched.files.orlib import read_orlib

Rows = Iterator[list[str]]
ORLIB_FILES = {"wt40": "wtopt40", "wt50": "wtopt50", "wt100": "wtbest100b"}


def names(least: int, most: int) -> list[str]:
    return [name for name, row in values().items() if least <= int(row["jobs"]) <= most]


def logged(name: str, instance: negsched.Instance, method: str, seconds: float) -> negsched.Result:
    result = negsched.solve(instance, method=method, time_limit=seconds)
    gaps = f"gap {result.gap:.3%}, baseline's {result.baseline.gap:.3%}"
    print(f"{name}, {method}: {result.cost}, {gaps}, {result.seconds:.1f} s", file=sys.stderr)
    return result


@cache
def run(name: str, method: str, seconds: float) -> negsched.Result:
    result, known = logged(name, book(name), method, seconds), values()[name]
    if (
        result.lower_bound > int(known["best_known"])
        or result.baseline.lower_bound > int(known["baseline_best_known"])
        or result.cost < int(known["lower_bound"])
    ):
        sys.exit(f"{name}: {result} contradicts {known}")
    return result


def excess(books: list[str], method: str, seconds: float) -> float:
    return mean(run(name, method, seconds).cost / int(values()[name]["best_known"]) - 1 for name in books)


def at_most(work: str, what: str, figure: float, target: float, sign: str = "") -> list[str]:
    return [work, f"{what} at most {100 * target:g}%", f"{figure:{sign}.3%}", verdict(figure <= target)]


def proofs(work: str, results: list[negsched.Result], seconds: float) -> list[str]:
    times = [result.seconds for result in results if result.status == "optimal"]
    figure = f"{len(times)} of {len(results)}, slowest {max(times, default=0):.1f} s"
    if len(times) < len(results):
        figure += f"; worst gap {max(result.gap for result in results):.3%}"
    return [work, f"all proved within {seconds:g} s", figure, verdict(len(times) == len(results))]


def search() -> Rows:
    small, large = names(10, 200), names(1000, 1000)
    yield at_most(
        "`search`, up to 200 jobs, 1 s", "mean over best known", excess(small, "search", 1), 1e-4, "+"
    )
    yield at_most(
        "`search`, up to 200 jobs, 10 s", "mean over best known", excess(small, "search", 10), 1e-4, "+"
    )
    proved = [name for name in small if values()[name]["best_known"] == values()[name]["lower_bound"]]
    found = sum(excess([name], "search", 10) == 0 for name in proved)
    yield ["The same runs", "every known optimum", f"{found} of {len(proved)}", verdict(found == len(proved))]
    yield at_most(
        "`search`, 1,000 jobs, 10 s", "mean over best known", excess(large, "search", 10), 1e-3, "+"
    )
    baselines = (
        run(name, "search", 10).baseline.cost / int(values()[name]["baseline_best_known"]) - 1
        for name in small + large
    )
    yield at_most("Baselines in the 10 s runs", "mean over best known", mean(baselines), 5e-4, "+")
    books = names(60, 1000)
    loss = excess(books, "auto", 10) - excess(books, "search", 10)
    yield at_most("`auto`, 60 to 1,000 jobs, 10 s", "mean over `search`", loss, 2e-4, "+")


def gaps() -> Rows:
    middle = [run(name, "auto", 10).gap for name in names(60, 200)]
    yield at_most("`auto`, 60 to 200 jobs, 10 s", "mean gap", mean(middle), 0.005)
    yield at_most("The same runs", "worst gap", max(middle), 0.015)
    timed = [logged(f"{name} in seconds", in_seconds(book(name)), "auto", 10).gap for name in names(100, 100)]
    yield at_most("`auto`, 100 jobs counted in seconds, 10 s", "mean gap", mean(timed), 0.01)


def long_gaps() -> Rows:
    def mean_gap(least: int) -> float:
        return mean(run(name, "auto", 60).gap for name in names(least, 1000))

    yield at_most("`auto`, 100 to 1,000 jobs, 60 s", "mean gap", mean_gap(100), 0.002)
    yield at_most("Of those, 1,000 jobs", "mean gap", mean_gap(1000), 0.005)
    work, _, figure, _ = proofs(
        "Of those, 100 jobs proved", [run(name, "auto", 60) for name in names(100, 100)], 60
    )
    yield [work, "none", figure, ""]


def small_proofs() -> Rows:
    for least, most, seconds in ((10, 20, 2), (30, 30, 10), (40, 40, 60), (60, 60, 60)):
        results = [run(name, "auto", seconds) for name in names(least, most)]
        yield proofs(f"`auto`, {' and '.join(map(str, sorted({least, most})))} jobs", results, seconds)


def fresh_proofs() -> Rows:
    for jobs, seeds in ((40, range(901, 906)), (50, range(901, 906)), (60, range(901, 911))):
        books = {
            f"{family}_{jobs}, seed {seed}": negsched.generate(family, jobs, seed)
            for family in FAMILIES
            for seed in seeds
        }
        results = [logged(name, instance, "auto", 60) for name, instance in books.items()]
        yield proofs(f"`auto`, {jobs} jobs, fresh seeds", results, 60)


def shapes() -> Rows:
    for shape in SHAPES:
        found = [logged(shape, shaped_book(shape, jobs, 1), "auto", 3).gap for jobs in (30, 200, 1000)]
        yield [f"`auto`, {shape}, 3 s", "none", "gaps " + ", ".join(f"{gap:.2%}" for gap in found), ""]


def orlib(folder: Path, seconds: float) -> list[str]:
    reached = total = 0
    for books, optima in ORLIB_FILES.items():
        costs = map(int, (folder / f"{optima}.txt").read_text().split())
        for instance, optimum in zip(read_orlib(folder / f"{books}.txt"), costs, strict=False):
            result = negsched.solve(instance, time_limit=seconds)
            if result.lower_bound > optimum:
                sys.exit(f"{instance}: the bound {result.lower_bound} is above the optimum {optimum}")
            reached, total = reached + (result.cost <= optimum), total + 1
    return [
        f"OR-Library, {seconds:g} s each",
        "every published optimum",
        f"{reached} of {total}",
        verdict(reached == total),
    ]


PARTS: dict[str, Callable[[], Rows]] = {
    part.__name__.replace("_", "-"): part
    for part in (search, gaps, small_proofs, fresh_proofs, long_gaps, shapes)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)} (default: all)")
    parser.add_argument(
        "--orlib", type=Path, metavar="FOLDER", help="run OR-Library's wt files in FOLDER instead"
    )
    parser.add_argument("--orlib-seconds", type=float, nargs="+", default=[0.1, 1], metavar="SECONDS")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"unknown parts: {', '.join(sorted(unknown))}")
    if arguments.orlib:
        rows = [orlib(arguments.orlib, seconds) for seconds in arguments.orlib_seconds]
    else:
        rows = [row for part in arguments.parts or PARTS for row in PARTS[part]()]
    print(table(["Work", "Target", "Measured", ""], rows))


if __name__ == "__main__":
    main()

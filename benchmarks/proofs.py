"""How much is proved, and how fast, on the paper's model.

Run `python -m benchmarks.proofs [--orlib FOLDER] [PART ...]` with nothing else running.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from fractions import Fraction
from itertools import product
from pathlib import Path
from statistics import mean

import numpy as np

import negsched
from benchmarks.common import FAMILIES, table, verdict
from benchmarks.shapes import in_seconds, shaped_book
from benchmarks.solver import Rows, at_most, logged, proofs
from negsched.files.orlib import read_orlib

FIRST_SEED = 1_601


def single_machine_book(jobs: int, spread: float, tardy: float, seed: int) -> negsched.Instance:
    """Draw a book as OR-Library's were, by the range of due dates and the tardiness factor."""
    random = np.random.default_rng(seed)
    length, weight = random.integers(1, 101, jobs), random.integers(1, 11, jobs)
    low, high = (int(length.sum() * (1 - tardy + side * spread / 2)) for side in (-1, 1))
    return negsched.Instance([0] * jobs, length, np.maximum(random.integers(low, high + 1, jobs), 0), weight)


def awkward_book(shape: str, jobs: int, seed: int) -> negsched.Instance:
    book = shaped_book(shape, jobs, seed)
    if shape != "wide-weights":
        return book
    weight = np.rint(10 ** np.random.default_rng(seed).uniform(0, 5, jobs)).astype(int)
    return negsched.Instance(book.manufacturer_time, book.distributor_time, book.due, weight)


def with_decimals(book: negsched.Instance) -> negsched.Instance:
    random = np.random.default_rng(0)
    made, shipped, due = (
        [each + Fraction(int(random.integers(100)), 100) for each in column]
        for column in (book.manufacturer_time, book.distributor_time, book.due)
    )
    return negsched.Instance(made, shipped, due, book.weight)


def solved(books: dict[str, negsched.Instance], seconds: float) -> list[negsched.Result]:
    return [logged(name, book, "auto", seconds) for name, book in books.items()]


def drawn(families: tuple[str, ...], sizes: tuple[int, ...], seeds: int) -> dict[str, negsched.Instance]:
    cases = product(families, sizes, range(FIRST_SEED, FIRST_SEED + seeds))
    return {"{}_{}, seed {}".format(*case): negsched.generate(*case) for case in cases}


def share_proved(work: str, proved: list[bool], target: float) -> list[str]:
    return [work, f"{target:.0%} proved", f"{sum(proved)} of {len(proved)}", verdict(mean(proved) >= target)]


def orlib(folder: Path) -> Rows:
    results = solved(
        {f"wt100, {place + 1}": each for place, each in enumerate(read_orlib(folder / "wt100.txt"))}, 5
    )
    for result, optimum in zip(results, (folder / "wtbest100b.txt").read_text().split(), strict=False):
        if not result.lower_bound <= int(optimum) <= result.cost:
            sys.exit(f"{result} contradicts the published optimum {optimum}")
    yield proofs("OR-Library, 100 jobs", results, 5)


def single_machine() -> Rows:
    classes = enumerate(product((0.2, 0.4, 0.6, 0.8, 1), repeat=2), FIRST_SEED)
    results = solved({f"class {each}": single_machine_book(200, *each, seed) for seed, each in classes}, 20)
    yield share_proved(
        "OR-Library's generator, 200 jobs, 20 s", [each.status == "optimal" for each in results], 0.8
    )


def sixty() -> Rows:
    yield proofs("The four families, 60 jobs", solved(drawn(FAMILIES, (60,), 10), 60), 60)


def hundred() -> Rows:
    results = solved(drawn(FAMILIES, (100,), 1), 60)
    yield share_proved(
        "The four families, 100 jobs, 60 s", [each.status == "optimal" for each in results], 0.75
    )
    yield share_proved("Their baselines", [each.baseline.status == "optimal" for each in results], 0.75)
    yield at_most("Of those, `tight`", "gap", results[FAMILIES.index("tight")].gap, 0.001)


def money() -> Rows:
    results = solved(drawn(("money",), (30, 60, 100, 200, 1000), 2), 10)
    yield at_most("`money`, 30 to 1,000 jobs, 10 s", "mean gap", mean(each.gap for each in results), 0.001)


def awkward() -> Rows:
    for shape in ("huge-jobs", "dear-distributor", "wide-weights"):
        results = solved(
            {f"{shape}_{jobs}": awkward_book(shape, jobs, FIRST_SEED) for jobs in (30, 200, 1000)}, 10
        )
        yield at_most(
            f"{shape}, 30 to 1,000 jobs, 10 s", "worst gap", max(each.gap for each in results), 0.01
        )


def units() -> Rows:
    books = drawn(FAMILIES, (40, 100), 1)
    for unit, convert in (("whole numbers", None), ("seconds", in_seconds), ("hundredths", with_decimals)):
        results = solved({name: convert(book) if convert else book for name, book in books.items()}, 10)
        proved = sum(each.status == "optimal" for each in results)
        figure = f"{proved} of {len(results)} proved, mean gap {mean(each.gap for each in results):.3%}"
        yield [f"40 and 100 jobs in {unit}, 10 s", "none", figure, ""]


def compiling() -> Rows:
    for family in ("tight", "money"):
        code = f"from negsched import *; print(solve(generate('{family}', 60, 1), time_limit=10).seconds)"
        with tempfile.TemporaryDirectory() as cache:
            started = time.perf_counter()
            solving = subprocess.check_output(
                [sys.executable, "-c", code], env=os.environ | {"NUMBA_CACHE_DIR": cache}
            )
            seconds = time.perf_counter() - started - float(solving)
        yield [
            f"First solve of `{family}`",
            "at most 20 s of compiling",
            f"{seconds:.0f} s",
            verdict(seconds <= 20),
        ]


def main() -> None:
    parts: dict[str, Callable[[], Rows]] = {
        part.__name__.replace("_", "-"): part
        for part in (single_machine, sixty, hundred, money, awkward, units, compiling)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"orlib, {', '.join(parts)} (default: all)")
    parser.add_argument("--orlib", type=Path, metavar="FOLDER", help="where OR-Library's wt files are")
    arguments = parser.parse_args()
    if arguments.orlib:
        parts = {"orlib": lambda: orlib(arguments.orlib), **parts}
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"unknown parts, or no --orlib: {', '.join(sorted(unknown))}")
    rows = [row for part in arguments.parts or parts for row in parts[part]()]
    print(table(["Work", "Target", "Measured", ""], rows))


if __name__ == "__main__":
    main()

"""The benchmark books, their best known costs, and Markdown tables."""

import csv
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

import negsched

FOLDER = Path(__file__).parent
FAMILIES = ("printed", "cumulative", "tight", "loose")


@cache
def values() -> dict[str, dict[str, str]]:
    with (FOLDER / "values.csv").open(newline="") as file:
        return {row["instance"]: row for row in csv.DictReader(file)}


def best_known(name: str) -> int:
    return int(values()[name]["best_known"])


def book(name: str) -> negsched.Instance:
    return negsched.read(FOLDER / "books" / f"{name}.csv")


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in [header, ["---"] * len(header), *rows])


def verdict(met: bool) -> str:
    return "met" if met else "**missed**"

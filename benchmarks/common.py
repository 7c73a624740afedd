"""The benchmark books, their best known costs, and Markdown tables."""

import argparse
import csv
import shlex
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path

import negsched
from negsched.cli.reading import add_reading_options, reading_options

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


def listed_shops(folder: Path) -> Iterator[tuple[str, tuple[negsched.Instance, dict[str, str]]]]:
    """Yield the name, book and row of each book in the folder's values.csv, which gives its flags."""
    reading = argparse.ArgumentParser()
    add_reading_options(reading)
    with (folder / "values.csv").open(newline="") as file:
        for row in csv.DictReader(file):
            options = reading_options(reading.parse_args(shlex.split(row["flags"])))
            yield row["book"], (negsched.read(folder / f"{row['book']}.csv", **options), row)


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in [header, ["---"] * len(header), *rows])


def verdict(met: bool) -> str:
    return "met" if met else "**missed**"

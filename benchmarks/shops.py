"""Real shops: proofs, gaps and memory.

Run `python -m benchmarks.shops [--books FOLDER | --seed N] [PART ...]` with nothing else running. A bound
above a known cost, or a cost below a known bound, ends the run with an error.
"""

import argparse
import json
import sys
import tempfile
from pathlib import Path
from statistics import mean

import negsched
from benchmarks.command import command
from benchmarks.common import listed_shops, table, verdict
from benchmarks.solver import Rows, at_most, logged, proofs
from negsched.files.generate_shops import SHOP_FAMILIES

FAMILIES = [family for family in SHOP_FAMILIES if family != "network"]


class Shops:
    """Generated books, or those of a folder with their known values."""

    def __init__(self, folder: Path | None, seed: int) -> None:
        self._listed, self._seed = dict(listed_shops(folder)) if folder else {}, seed
        self.beaten: list[bool] = []

    def solve(self, family: str, jobs: int, seconds: float) -> negsched.Result:
        name = f"{family}_{jobs}"
        if not self._listed:
            return logged(name, negsched.generate(family, jobs, self._seed), "auto", seconds)
        book, known = self._listed[name]
        result = logged(name, book, "auto", seconds)
        best = int(known["best_known"] or result.cost)
        if result.lower_bound > best or result.cost < int(known["lower_bound"] or 0):
            sys.exit(f"{name}: {result} contradicts {known}")
        self.beaten.append(result.cost > best)
        return result


def twenty(shops: Shops) -> Rows:
    yield proofs("20 jobs", [shops.solve(family, 20, 60) for family in FAMILIES], 60)


def gaps(shops: Shops) -> Rows:
    found = {
        (family, jobs): shops.solve(family, jobs, 10).gap
        for family in FAMILIES
        for jobs in (20, 50, 200, 1000)
    }
    for family in FAMILIES:
        figures = ", ".join(f"{gap:.2%}" for (own, _), gap in found.items() if own == family)
        yield [f"`{family}`, 20, 50, 200 and 1,000 jobs, 10 s", "none", f"gaps {figures}", ""]
    small = mean(gap for (_, jobs), gap in found.items() if jobs <= 200)
    yield at_most("20 to 200 jobs, 10 s", "mean gap", small, 0.02)
    others = mean(gap for (family, _), gap in found.items() if family != "money")
    yield at_most("All but `money`, 10 s", "mean gap", others, 0.01)
    if shops.beaten:
        yield [
            "The same runs",
            "none above best known",
            f"{sum(shops.beaten)} above",
            verdict(not any(shops.beaten)),
        ]


def thousand(shops: Shops) -> Rows:
    yield at_most(
        "1,000 jobs, 60 s", "mean gap", mean(shops.solve(each, 1000, 60).gap for each in FAMILIES), 0.02
    )


def huge(_: Shops) -> Rows:
    with tempfile.TemporaryDirectory() as folder:
        orders, shop = Path(folder, "orders.csv"), Path(folder, "shop.toml")
        command("generate", "--family", "everything", "--jobs", 10_000, "--seed", 1, "-o", orders, "-o", shop)
        usage = command("solve", orders, "--shop", shop, "--time-limit", 60, "--json")
    figure = f"gap {json.loads(usage.output)['gap']:.2%}, {usage.megabytes:.0f} MB, {usage.seconds:.0f} s"
    yield ["`everything`, 10,000 jobs, 60 s", "under 1 GB", figure, verdict(usage.megabytes < 1000)]


def main() -> None:
    parts = {part.__name__: part for part in (twenty, gaps, thousand, huge)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(parts)} (default: all)")
    parser.add_argument("--books", type=Path, metavar="FOLDER", help="books, and values.csv with their flags")
    parser.add_argument("--seed", type=int, default=1_301)
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"unknown parts: {', '.join(sorted(unknown))}")
    shops = Shops(arguments.books, arguments.seed)
    rows = [row for part in arguments.parts or parts for row in parts[part](shops)]
    print(table(["Work", "Target", "Measured", ""], rows))


if __name__ == "__main__":
    main()

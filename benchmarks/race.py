"""negsched beside its rivals, on the same books, cores and limits. See benchmarks/README.md.

Run `python -m benchmarks.race`. Each result is saved as it ends, and a second run adds only what is missing.
"""

import argparse
import math
import platform
import sys
from importlib import metadata
from pathlib import Path

import negsched
from benchmarks.common import FOLDER, book, values
from benchmarks.race_chart import draw
from benchmarks.race_figures import US, Records, best_cost, figures
from benchmarks.race_records import CannotTakeError, Claim, Record, checked, standing
from negsched.files.atomic import write_whole
from negsched.files.generate_shops import SHOP_FAMILIES
from negsched.model.numbers import plain
from negsched.runtime.budget import Budget, available_cores
from negsched.runtime.child import Child

CONTESTANTS = (US, "pyjobshop", "cpoptimizer", "didppy")
SHOP_BOOKS = tuple(f"{family}_{jobs}" for family in SHOP_FAMILIES for jobs in (20, 50, 200, 1000))
"""Generated, with seed 1."""
SHORT_BOOKS = (
    *("tight_10", "printed_20", "loose_60", "printed_100", "cumulative_200", "tight_1000"),
    *("money_50", "shifts_50", "arrivals_50", "fleet_50", "network_50", "shifts_200", "fleet_200"),
)
BOOKS = (*SHORT_BOOKS[:2], "cumulative_30", "loose_40", *SHORT_BOOKS[2:], "arrivals_1000")
CHART = FOLDER.parent / "docs" / "images" / "race.png"
_PACKAGES = {
    "pyjobshop": ("pyjobshop", "ortools"),
    "cpoptimizer": ("pyjobshop", "docplex", "cplex"),
    "didppy": ("didppy",),
}
GRACE = 10.0
"""Seconds past its limit, loading included, after which a contestant's process is ended."""


def compete(name: str, instance: negsched.Instance, limits: list[float], workers: int) -> Record:
    version = _version(name)
    with Child(f"benchmarks.race_{name}") as child:

        def run(data: object, seconds: float) -> list[Claim]:
            claims: list[Claim] = []
            budget = Budget().portion(1, at_most=seconds + GRACE)
            child.call("run", data, seconds, workers, budget=budget, on_report=claims.append)
            return checked(instance, claims)

        if name == US:
            # We plan our work by the limit, so each limit gets a run of its own, until one ends in a proof.
            child.call("warm_up")
            claims, standings = [], []
            for limit in limits:
                if not (standings and standings[-1].proved):
                    latest = run(instance, limit)
                    claims += latest
                standings.append(standing(instance, latest, math.inf))
        else:
            try:
                claims = run(instance.problem, limits[-1])
            except CannotTakeError as refusal:
                return Record(version, _machine(), workers, limits, [], [], str(refusal))
            standings = [standing(instance, claims, limit) for limit in [*limits[:-1], math.inf]]
    trace = [
        (each.seconds, plain(each.cost * instance.cost_unit)) for each in claims if each.cost is not None
    ]
    return Record(version, _machine(), workers, limits, standings, sorted(trace))


def race(arguments: argparse.Namespace) -> Records:
    limits, records = sorted(set(arguments.limits)), Records()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for name in arguments.books:
        entries = records[name] = {}
        for contestant in arguments.contestants:
            path = arguments.folder / f"{name}.{contestant}.json"
            if contestant in arguments.rerun or not path.exists():
                print(f"{name}: {contestant}", file=sys.stderr)
                compete(contestant, _book(name), limits, arguments.workers).save(path)
            record = entries[contestant] = Record.load(path)
            if (record.limits, record.workers) != (limits, arguments.workers):
                raise negsched.InputError(
                    f"{path} has other limits or workers; use --rerun or another --folder"
                )
        best = best_cost(name, entries.values())
        for contestant, record in entries.items():
            if any(each.bound > best for each in record.standings):
                raise negsched.NegschedError(f"{name}: {contestant} gave a bound above the known cost {best}")
    return records


def _book(name: str) -> negsched.Instance:
    family, jobs = name.split("_")
    return book(name) if name in values() else negsched.generate(family, int(jobs), 1)


def _version(name: str) -> str:
    if name == US:
        return f"{US} {negsched.__version__}"
    try:
        return " on ".join(f"{package} {metadata.version(package)}" for package in _PACKAGES[name])
    except metadata.PackageNotFoundError as error:
        raise negsched.InputError(f"{error.name} is not installed; run pip install --group race") from None


def _machine() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    models = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return f"{next(models, platform.machine())}, Python {platform.python_version()}"


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--books", nargs="+", choices=[*values(), *SHOP_BOOKS, "all"], metavar="NAME", help="or: all")
    add("--short", action="store_true", help="fewer books, at 1 and 10 s: about 9 minutes")
    add("--contestants", nargs="+", choices=CONTESTANTS, default=CONTESTANTS)
    add(
        "--rerun", nargs="+", choices=CONTESTANTS, default=(), help="replace these contestants' saved results"
    )
    add("--limits", nargs="+", type=float, metavar="SECONDS")
    add("--workers", type=int, default=available_cores())
    add("--folder", type=Path, help="where results are saved")
    add("--write", action="store_true", help="also replace the manual's chart")
    arguments = parser.parse_args(argv)
    arguments.books = arguments.books or (SHORT_BOOKS if arguments.short else BOOKS)
    arguments.limits = arguments.limits or ([1.0, 10.0] if arguments.short else [1.0, 10.0, 60.0])
    arguments.folder = arguments.folder or FOLDER.parent / "build" / (
        "race-short" if arguments.short else "race"
    )
    if "all" in arguments.books:
        arguments.books = [*values(), *SHOP_BOOKS]
    try:
        records = race(arguments)
    except negsched.NegschedError as error:
        print(f"race: {error}", file=sys.stderr)
        return 2 if isinstance(error, negsched.InputError) else 1
    except KeyboardInterrupt:
        print("race: interrupted; the same command resumes it", file=sys.stderr)
        return 130
    print(figures(records))
    draw(records, arguments.folder / CHART.name)
    if arguments.write:
        write_whole(CHART, (arguments.folder / CHART.name).read_bytes())
    return 0


if __name__ == "__main__":
    sys.exit(main())

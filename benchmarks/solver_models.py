"""The target for cpsat and mip, and how many jobs each proves within the time limit.

Run `python -m benchmarks.solver_models`. A family's climb stops at its first book that is not proved. Each
such book costs the whole limit, so by default only the easiest family and the hardest climb.
"""

import argparse
import sys
import time

import negsched
from benchmarks.common import FAMILIES, book, table, values

TARGET_JOBS = 10
TARGET_SECONDS = 10.0
SIZES = (20, 30, 40, 60, 100, 200)


def run(name: str, method: str, seconds: float) -> tuple[bool, negsched.Result]:
    """Return whether both the plan and the baseline were proved, and the result."""
    result = negsched.solve(book(name), method=method, time_limit=seconds)
    print(f"{name}, {method}: gap {result.gap:.2%} after {result.seconds:.1f} s", file=sys.stderr)
    known = values()[name]
    for outcome, cost in ((result, known["best_known"]), (result.baseline, known["baseline_best_known"])):
        if outcome.lower_bound > int(cost):
            sys.exit(f"{name}, {method}: the bound {outcome.lower_bound} is above the known cost {cost}")
    return result.status == result.baseline.status == "optimal", result


def target(method: str) -> list[str]:
    runs = [run(f"{family}_{TARGET_JOBS}", method, TARGET_SECONDS) for family in FAMILIES]
    proved, slowest = sum(proved for proved, _ in runs), max(result.seconds for _, result in runs)
    verdict = "met" if proved == len(runs) and slowest <= TARGET_SECONDS else "missed"
    goal = f"all proved, each within {TARGET_SECONDS:g} s"
    return [
        f"`{method}`, {TARGET_JOBS} jobs",
        goal,
        f"{proved} of {len(runs)}, slowest {slowest:.1f} s",
        verdict,
    ]


def climb(method: str, family: str, seconds: float, deadline: float) -> list[str]:
    reached = f"none above {TARGET_JOBS} jobs"
    for jobs in SIZES:
        if time.monotonic() + seconds > deadline:
            return [f"`{method}`", family, reached, f"{jobs} jobs not tried; raise --minutes"]
        proved, result = run(f"{family}_{jobs}", method, seconds)
        if not proved:
            gaps = f"{jobs} jobs: gap {result.gap:.2%}, baseline {result.baseline.gap:.2%}"
            return [f"`{method}`", family, reached, gaps]
        reached = f"{jobs} jobs in {result.seconds:.1f} s"
    return [f"`{method}`", family, reached, "-"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--methods", nargs="+", choices=["cpsat", "mip"], default=["cpsat", "mip"])
    parser.add_argument("--families", nargs="*", choices=FAMILIES, default=["tight", "cumulative"])
    parser.add_argument("--time-limit", type=float, default=60.0, metavar="SECONDS")
    parser.add_argument("--minutes", type=float, default=5.9, help="start no run that could end later")
    arguments = parser.parse_args()
    deadline = time.monotonic() + 60 * arguments.minutes
    print(table(["Work", "Target", "Measured", "Verdict"], map(target, arguments.methods)), flush=True)
    rows = [
        climb(method, family, arguments.time_limit, deadline)
        for family in arguments.families
        for method in arguments.methods
    ]
    print()
    print(table(["Method", "Family", f"Proved within {arguments.time_limit:g} s", "First not proved"], rows))


if __name__ == "__main__":
    main()

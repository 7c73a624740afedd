"""Several distributors: the joint plan and the groups, their gaps, time and memory.

python -m benchmarks.network [--seed 1] [--scale 1]
"""

import argparse
import resource
import sys
import time

import negsched
from benchmarks.common import table

CASES = ((20, 4, 30), (50, 4, 30), (200, 4, 30), (2_000, 20, 60))
"""Jobs, distributors and seconds."""
HEADER = (
    "Jobs",
    "Distributors",
    "Seconds",
    "Peak MB",
    "Gap",
    "Groups",
    "Proved",
    "Widest gap",
    "Largest error",
)


def book(jobs: int, distributors: int, seed: int) -> negsched.Instance:
    """Deal a `network` book's jobs to more distributors if need be, each as busy as before."""
    drawn = negsched.generate("network", jobs, seed)
    if distributors <= 4:
        return drawn
    return negsched.Instance(
        drawn.manufacturer_time,
        [time * distributors // 4 for time in drawn.distributor_time],
        drawn.due,
        drawn.weight,
        distributor_name=[f"D{job % distributors + 1:02}" for job in range(jobs)],
    )


def measure(instance: negsched.Instance, seconds: float) -> tuple[object, ...]:
    """The widest gap of a group and the largest standard error are parts of the whole saving."""
    started = time.perf_counter()
    result = negsched.solve(instance, time_limit=seconds)
    took, saving, groups = time.perf_counter() - started, result.saving or 1, result.coalitions
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> (20 if sys.platform == "darwin" else 10)
    return (
        *(len(instance), len(instance.distributors), f"{took:.1f}", peak, f"{result.gap:.2%}", len(groups)),
        sum(each.status == "optimal" for each in groups),
        f"{max(each.upper_bound - each.saving for each in groups) / saving:.1%}",
        f"{max(each.standard_error or 0 for each in result.distributors) / saving:.2%}",
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--scale", type=float, default=1.0, help="a factor on every time limit")
    arguments = parser.parse_args()
    negsched.solve(book(14, 4, 0), iterations=1)  # loads the kernels
    rows = (
        measure(book(jobs, count, arguments.seed), arguments.scale * limit) for jobs, count, limit in CASES
    )
    print(table(HEADER, rows))

"""One rush order in 1,000 jobs: how near does one second of `replan` come to a minute?

python -m benchmarks.replan [--standing SECONDS] [--long SECONDS] [FAMILY ...]
"""

import argparse
import statistics

import negsched
from benchmarks.common import FAMILIES, book, table, verdict

_TARGET = 0.001


def with_rush_order(orders: negsched.Instance, now: int) -> negsched.Instance:
    """Add a job of the usual length that is released now, is due at once and has ten times the top weight."""
    made, shipped = (
        statistics.median_low(each) for each in (orders.manufacturer_time, orders.distributor_time)
    )
    return negsched.Instance(
        [*orders.manufacturer_time, made],
        [*orders.distributor_time, shipped],
        [*orders.due, now + 3 * (made + shipped)],
        [*orders.weight, 10 * max(orders.weight)],
        [*orders.job, "rush"],
        release_time=[0] * len(orders) + [now],
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", default=FAMILIES)
    parser.add_argument("--standing", type=float, default=60, help="seconds for the plan that stands")
    parser.add_argument("--long", type=float, default=60, help="seconds for the re-plan to compare with")
    arguments, rows = parser.parse_args(), []
    for family in arguments.families:
        orders = book(f"{family}_1000")
        standing = negsched.solve(orders, time_limit=arguments.standing)
        now = sum(orders.manufacturer_time) // 5
        today = with_rush_order(orders, now)
        negsched.replan(today, standing, now=now, time_limit=1)  # Compiles and loads the kernels.
        quick, slow = (
            negsched.replan(today, standing, now=now, time_limit=each) for each in (1, arguments.long)
        )
        excess = quick.cost / slow.cost - 1
        figures = [f"{quick.baseline.cost:,}", f"{quick.cost:,}", f"{slow.cost:,}", f"{excess:.4%}"]
        rows.append(
            [family, *figures, f"{quick.gap:.2%}", f"{quick.seconds:.2f}", verdict(excess <= _TARGET)]
        )
    headings = ["Carry on", "1 s", f"{arguments.long:g} s", "Excess", "Gap at 1 s", "Seconds", "Within 0.1%"]
    print(table(["Book", *headings], rows))


if __name__ == "__main__":
    main()

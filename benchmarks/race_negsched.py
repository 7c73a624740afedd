"""negsched, as a contestant in the race."""

import negsched
from benchmarks.race_records import Claim, Report


def warm_up() -> None:
    """Load the modules and kernels, as the rivals load their libraries before their clocks start."""
    for family, jobs in (("tight", 12), ("tight", 100), ("everything", 12), ("network", 12)):
        negsched.solve(negsched.generate(family, jobs, 0), time_limit=0.3)


def run(instance: negsched.Instance, seconds: float, workers: int, report: Report) -> None:
    result = negsched.solve(instance, time_limit=seconds, workers=workers)
    unit, times = instance.cost_unit, result.timetable
    for moment, cost, _ in result.history:
        if cost > result.cost:
            report(Claim(moment, round(cost / unit)))
    found = min((each.seconds for each in result.history if each.cost == result.cost), default=result.seconds)
    starts = (times.manufacturer_start.tolist(), times.distributor_start.tolist())
    report(Claim(found, int(result.exact_costs.total / unit), starts=starts))
    report(Claim(result.seconds, bound=int(result.exact_bound / unit)))

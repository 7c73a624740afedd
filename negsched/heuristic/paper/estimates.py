"""η, the distributor's estimate of the manufacturer's times, in whole ticks."""

import math

import numpy as np

from negsched.errors import InputError
from negsched.model.instance import Instance
from negsched.model.numbers import NEVER, IntArray
from negsched.model.paper_settings import PaperSettings


def inflate(instance: Instance, settings: PaperSettings) -> tuple[Instance, IntArray]:
    """Return the book in ticks that are fine enough to hold η exactly, and η in those ticks."""
    problem, xi = instance.problem, settings.exact_xi
    times = problem.distributor_time if settings.estimate == "distributor" else problem.manufacturer_time
    finer = xi.denominator // math.gcd(xi.denominator, *times.tolist())
    estimate = [time * finer * xi.numerator // xi.denominator for time in times.tolist()]

    made, shipped = int(problem.manufacturer_time.sum()), int(problem.distributor_time.sum())
    horizon = finer * (made + shipped) + sum(estimate)
    dearest = problem.manufacturer_rate * problem.size * finer * (made + shipped)
    for weight, due in zip(problem.weight.tolist(), problem.due.tolist(), strict=True):
        dearest += weight * (horizon - finer * min(due, 0))
    if max(dearest, horizon + finer * int(np.abs(problem.due).max())) >= NEVER:
        raise InputError(
            f"with xi = {settings.xi}, the inflated times or their costs would overflow 64 bits; "
            "use a smaller xi with fewer digits, or a larger unit of time"
        )
    return instance._counting([instance.tick / finer]) if finer > 1 else instance, np.array(
        estimate, np.int64
    )

"""Between the problem's whole numbers and a floating-point solver's."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from negsched.exact.ordering import JobRanges
from negsched.model.problem import Problem

_TIME_DIGITS = 23
_WEIGHT_DIGITS = 20
"""Binary digits kept of the horizon and of the greatest weight."""
_HORIZON_BITS = 12
_WEIGHT_BITS = 10


class Units(NamedTuple):
    """What one tick and one unit of weight count in the model."""

    time: Fraction
    weight: Fraction

    @property
    def cost(self) -> Fraction:
        return self.time * self.weight


def coarsened(problem: Problem) -> Problem:
    """Round times and weights down, and due dates up, to as many digits as a solver can tell apart.

    That makes no plan dearer, so a bound on the result holds for `problem`. Without it, times of 1 beside
    times of 10**11 lead HiGHS to call feasible branches infeasible. Ordinary books come back unchanged.
    """
    jobs = JobRanges(problem)
    tick = 2 ** max(jobs.horizon.bit_length() - _TIME_DIGITS, 0)
    step = 2 ** max(max(jobs.rate, *jobs.weight).bit_length() - _WEIGHT_DIGITS, 0)
    return replace(
        problem,
        manufacturer_time=problem.manufacturer_time // tick * tick,
        distributor_time=problem.distributor_time // tick * tick,
        due=-(-problem.due // tick) * tick,
        weight=problem.weight // step * step,
        manufacturer_rate=problem.manufacturer_rate - jobs.rate % step,
    )


def solver_units(jobs: JobRanges) -> Units:
    """Scale by powers of two, which round nothing, so that absolute tolerances mean the same in any book."""
    heaviest = max(jobs.rate, *jobs.weight)
    return Units(
        Fraction(2) ** min(_HORIZON_BITS - jobs.horizon.bit_length(), 0),
        Fraction(2) ** (_WEIGHT_BITS - heaviest.bit_length()),
    )


def margin(jobs: JobRanges, precision: float) -> float:
    """Return how far a bound may be off, given the solver's error relative to the objective's range."""
    return max(precision * jobs.total_weight * max(jobs.horizon, 2**_HORIZON_BITS), 0.5)


def safe_bound(jobs: JobRanges, bound: float, precision: float) -> int:
    """Turn a solver's bound into one on the whole cost: take off the margin, then round up."""
    if not math.isfinite(bound):
        return 0
    unscaled = Fraction(bound) / solver_units(jobs).cost
    return jobs.constant + math.ceil(unscaled - Fraction(margin(jobs, precision)))

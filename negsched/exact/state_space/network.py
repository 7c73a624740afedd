"""What each step of a path costs, read from the prices."""

import numpy as np

from negsched.exact.lagrangian.certificate import Multipliers
from negsched.exact.state_space.costs import extended, job_costs, least_from, least_waits
from negsched.exact.state_space.paths import StepCosts
from negsched.model.numbers import FloatArray
from negsched.model.problem import Problem


def backlog_count(problem: Problem) -> int:
    """Tell backlogs apart up to about three jobs' length, in whole vectors."""
    return 32 * int(np.ceil(2.8 * problem.distributor_time.mean() / 32))


def row_width(problem: Problem) -> int:
    return (
        backlog_count(problem) + int(max(problem.manufacturer_time.max(), problem.distributor_time.max())) + 1
    )


def make_network(problem: Problem, multipliers: Multipliers, ceiling: int) -> tuple[StepCosts, float]:
    """Return the network, and how far the Lagrangian bound is below `ceiling`."""
    made, backlogs = problem.manufacturer_time, backlog_count(problem)
    end = int(made.sum())
    multipliers = extended(problem, multipliers, row_width(problem))
    gap = ceiling + (multipliers.paid[0, end] + multipliers.paid[1, -1]) / multipliers.scale
    tables = np.empty((6, problem.size, multipliers.price.shape[1]), np.float32)
    for job, wait in enumerate(least_waits(problem).tolist()):
        making, shipping = (each / multipliers.scale for each in job_costs(problem, multipliers, job))
        making[: made[job]] = making[end + 1 :] = shipping[: made[job]] = np.inf
        shipping -= (least := shipping.min())
        making -= (rest := (making + least_from(shipping)).min())
        gap -= least + rest
        storing, fetching = _shares(making, shipping, made[job], wait)
        tables[:, job] = (
            making,
            shipping,
            least_from(shipping),
            storing,
            fetching,
            _least_within(fetching, backlogs),
        )
    gap = max(float(gap), 1.0)
    np.minimum(tables, 1e6 * gap, out=tables)
    paid = (multipliers.paid[1] / multipliers.scale).astype(np.float32)
    return StepCosts._make([made, problem.distributor_time, *tables, paid, backlogs, 30 * gap]), gap


def _least_within(values: FloatArray, ticks: int) -> FloatArray:
    """Return the least value over at least `ticks` ticks from each time."""
    values = values.copy()
    for reach in 2 ** np.arange((ticks - 1).bit_length()):
        values[:-reach] = np.minimum(values[:-reach], values[reach:])
    return values


def _shares(making: FloatArray, shipping: FloatArray, made: int, wait: int) -> tuple[FloatArray, FloatArray]:
    """Split the cost of a job that is made ahead between its two steps, which the path takes separately.

    The make pays a toll that rises with time, and the dispatch, at least `wait` later, gets it back. The
    toll rises where the job would like a later delivery and an earlier start.
    """
    storing, fetching = np.full((2, len(making)), np.inf)
    if made + wait >= len(making):
        return storing, fetching
    making, shipping = making[made:-wait], shipping[made + wait :]
    best_making, best_shipping = np.minimum.accumulate(making), least_from(shipping)
    torn = (best_making > best_making[-1]) & (best_shipping > best_shipping[0])
    toll = (
        np.cumsum(torn * np.diff(best_shipping - best_making, prepend=best_shipping[0] - best_making[0])) / 2
    )
    toll += ((shipping - toll).min() - (making + toll).min()) / 2
    storing[made:-wait], fetching[made + wait :] = making + toll, shipping - toll
    return storing, fetching

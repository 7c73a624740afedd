"""The nucleolus (Schmeidler 1969), by a sequence of linear programs (Maschler, Peleg and Shapley 1979)."""

from collections.abc import Mapping
from fractions import Fraction

import numpy as np
from scipy.linalg import null_space
from scipy.optimize import linprog

from negsched.errors import NegschedError

_ZERO = 1e-8
_TOLERANCES = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
_LARGEST_DENOMINATOR = 10_000


def nucleolus(count: int, worth: Mapping[int, int]) -> list[Fraction]:
    """Make the most that any group of `worth` gains by leaving as small as can be, then the next, and so on.

    Each distributor gets at least its worth alone, unless the saving is too small for that.
    """
    total = worth[2**count - 1]
    if not total:
        return [Fraction(0)] * count
    members = np.array([[group >> member & 1 for member in range(count)] for group in worth], float)
    values = np.array([value / total for value in worth.values()])
    alone = [worth[1 << member] for member in range(count)]
    least = np.array(alone) / total * (sum(alone) <= total)
    # The shares can still move along the columns of `free`, which keep the sums of all settled groups.
    shares, free = np.full(count, 1 / count), null_space(np.ones((1, count)))
    while free.size:
        unsettled = np.abs(members @ free).max(axis=1) > _ZERO
        members, values = members[unsettled], values[unsettled]
        solved = linprog(
            np.append(np.zeros(free.shape[1]), 1),
            np.block([[-members @ free, -np.ones((len(values), 1))], [-free, np.zeros((count, 1))]]),
            np.append(members @ shares - values, shares - least),
            bounds=(None, None),
            method="highs-ds",
            options=_TOLERANCES,
        )
        if not solved.success:
            raise NegschedError(f"internal fault: the nucleolus was not found: {solved.message}")
        shares = shares + free @ solved.x[:-1]
        least = np.minimum(least, shares)
        # A group with a dual price has the same excess in every optimum.
        settled = members[solved.ineqlin.marginals[: len(values)] < -_ZERO]
        free = free @ null_space(settled @ free, rcond=_ZERO)
    exact = [
        Fraction(max(each, 0) * total).limit_denominator(_LARGEST_DENOMINATOR) for each in shares.tolist()
    ]
    exact[exact.index(max(exact))] += total - sum(exact)
    return exact

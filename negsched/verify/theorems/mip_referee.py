"""The deadline problem as a MIP on HiGHS. It runs in a process of its own: see `negsched.runtime.child`."""

from itertools import combinations
from typing import Any

import highspy

_NODE_LIMIT = 2_000


def decide(times: list[int], deadlines: list[int]) -> tuple[bool, list[int] | None]:
    """Return whether the solver reached a proof, and its best order or None if none is feasible."""
    solver: Any = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_max_nodes": _NODE_LIMIT}
    for name, value in options.items():
        solver.setOptionValue(name, value)
    jobs = range(len(times))
    ends = [solver.addVariable() for _ in jobs]
    before = {pair: solver.addBinary() for pair in combinations(jobs, 2)}
    for first, second, third in combinations(jobs, 3):
        solver.addConstr(0 <= before[first, second] + before[second, third] - before[first, third] <= 1)
    for job in jobs:
        earlier = sum(times[other] * before[other, job] for other in jobs[:job])
        later = sum(times[other] * before[job, other] for other in jobs[job + 1 :])
        solver.addConstr(ends[job] - earlier + later == sum(times[job:]))
        solver.addConstr(ends[job] <= deadlines[job])
    solver.minimize(sum(ends))

    status = solver.getModelStatus()
    if status == highspy.HighsModelStatus.kOptimal:
        return True, sorted(jobs, key=lambda job: round(solver.val(ends[job])))
    return status == highspy.HighsModelStatus.kInfeasible, None

"""The deadline problem on CP-SAT. It runs in a process of its own: see `negsched.runtime.child`."""

from itertools import combinations

from ortools.sat.python import cp_model

_WORK_LIMIT = 2.0
"""In CP-SAT's deterministic seconds, so that what it decides does not depend on the machine."""


def decide(times: list[int], deadlines: list[int]) -> tuple[bool, list[int] | None]:
    """Return whether the solver reached a proof, and its best order or None if none is feasible."""
    model, jobs = cp_model.CpModel(), range(len(times))
    ends = [model.new_int_var(time, sum(times), "") for time in times]
    work_before: list[list[cp_model.LinearExprT]] = [[] for _ in jobs]
    for first, second in combinations(jobs, 2):
        before = model.new_bool_var("")
        model.add(ends[first] + times[second] <= ends[second]).only_enforce_if(before)
        model.add(ends[second] + times[first] <= ends[first]).only_enforce_if(~before)
        work_before[second].append(times[first] * before)
        work_before[first].append(times[second] * (1 - before))
    for job in jobs:
        model.add(ends[job] <= deadlines[job])
        model.add(ends[job] == times[job] + sum(work_before[job]))
    model.minimize(sum(ends))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_deterministic_time = _WORK_LIMIT
    status = solver.solve(model)
    if status == cp_model.OPTIMAL:
        return True, sorted(jobs, key=lambda job: solver.value(ends[job]))
    return status == cp_model.INFEASIBLE, None

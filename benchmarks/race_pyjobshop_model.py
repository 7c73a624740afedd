"""A book as PyJobShop's problem data, for either of its solvers."""

import pyjobshop

from benchmarks.race_records import CannotTakeError
from negsched.model.problem import Problem


def problem_data(problem: Problem) -> tuple[pyjobshop.ProblemData, int]:
    """Return the data, whose tasks are each job's two in turn, and the cost that its objective leaves out.

    A job that is due at its release is late by its flow time, which turns the manufacturer's cost into
    tardiness. Tardiness and late jobs share one weight in PyJobShop, and it has no caps.
    """
    if problem.uses("fixed_penalty", "penalty_cap"):
        raise CannotTakeError("no fixed penalties or caps")
    model, firms, constant = pyjobshop.Model(), [], 0
    for stage in problem.stages:
        edges = [0, *stage.stretches.ravel().tolist()]
        breaks = [(closes, opens) for closes, opens in zip(edges[::2], edges[1::2], strict=False) if opens]
        machines = len(stage.ready)
        firms.append(model.add_machine(breaks) if machines == 1 else model.add_renewable(machines, breaks))

    def task(job: pyjobshop.Job, stage: int, work: int, release: int, horizon: int) -> pyjobshop.Task:
        firm = problem.stages[stage]
        pauses = firm.pauses and not firm.always_open
        if not firm.always_open:
            # The last stretch is a stand-in, which only a plan with idle time could reach.
            horizon = min(horizon, int(firm.stretches[-2, 1]))
        added = model.add_task(job, earliest_start=release, latest_end=horizon, allow_breaks=pauses)
        model.add_mode(added, firms[stage], work, 1 if len(firm.ready) > 1 else None)
        return added

    last_openings = [int(stage.stretches[-1, 0]) for stage in problem.stages]
    all_made = max(last_openings[0], int(problem.release_time.max())) + int(problem.manufacturer_time.sum())
    all_arrived = all_made + int(problem.transport_lag.max())
    all_shipped = max(all_arrived, *last_openings) + int(problem.distributor_time.sum())
    columns = (problem.manufacturer_time, problem.distributor_time, problem.due, problem.weight)
    columns += (problem.release_time, problem.holding_cost, problem.transport_lag, problem.stage)
    for make, ship, due, weight, release, holding, lag, stage in zip(
        *(c.tolist() for c in columns), strict=True
    ):
        rate = problem.manufacturer_rate * holding
        constant += rate * max(-release, 0) + weight * max(-due, 0)
        release, due = max(release, 0), max(due, 0)
        made = task(model.add_job(rate, due_date=release), 0, make, release, all_made)
        shipped = task(model.add_job(weight, due_date=due), stage, ship, 0, all_shipped)
        model.add_end_before_start(made, shipped, lag)
    model.set_objective(weight_total_tardiness=1)
    return model.data(), constant

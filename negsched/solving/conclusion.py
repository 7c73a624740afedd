"""From the state of a run to its result."""

from fractions import Fraction

from negsched.model.numbers import Exact, plain
from negsched.model.problem import Plan
from negsched.model.result import Milestone, Outcome, Result
from negsched.runtime import clock
from negsched.solving.run import Run


def milestone(run: Run, started: float) -> Milestone:
    """Return where the run stands now."""
    unit = run.instance.cost_unit
    cost = plain(min(run.negotiated.cost, run.baseline.cost) * unit)
    if run.proposal is not None and run.proposal.history:
        cost = run.proposal.history[-1].cost
    return Milestone(clock.now() - started, cost, plain(run.negotiated.bound * unit))


def conclude(run: Run, method: str, share: Exact, started: float, interrupted: bool) -> Result:
    instance, unit = run.instance, run.instance.cost_unit
    bound = run.negotiated.bound * unit
    proposal = _proposal(run, bound)
    if proposal is not None:
        # A saving must never come from having searched one side longer.
        distributor_order = proposal.timetable.plan.distributor_order
        run.baseline.offer(Plan(instance.problem.shortest_first(), distributor_order))
    # The baseline is one of the negotiated problem's plans, so that problem's bound holds for it too.
    baseline_bound = max(run.baseline.bound * unit, bound)
    baseline = Outcome(instance, instance.problem.timetable(run.baseline.plan), baseline_bound)
    standing = proposal if proposal and proposal.exact_costs.total < baseline.exact_costs.total else baseline
    return Result(
        standing.instance,
        standing.timetable,
        bound,
        method=method,
        baseline=baseline,
        proposal=proposal,
        seconds=clock.now() - started,
        share=share,
        seed=run.budget.seed,
        interrupted=interrupted,
        history=_history(run, started),
        details=dict(run.details),
    )


def _proposal(run: Run, bound: Fraction) -> Outcome | None:
    if run.proposal is None:
        return Outcome(run.instance, run.instance.problem.timetable(run.negotiated.plan), bound)
    timetable = run.proposal.timetable
    return None if timetable is None else Outcome(run.proposal.instance, timetable, bound)


def _history(run: Run, started: float) -> tuple[Milestone, ...]:
    if run.proposal is not None:
        return tuple(each._replace(seconds=each.seconds - started) for each in list(run.proposal.history))
    unit = run.instance.cost_unit
    return tuple(
        Milestone(moment - started, plain(cost * unit), plain(bound * unit))
        for moment, cost, bound in list(run.negotiated.history)
    )

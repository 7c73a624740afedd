"""From the state of a run to its result."""

from dataclasses import replace
from fractions import Fraction

from negsched.model.numbers import Exact, plain
from negsched.model.problem import Plan
from negsched.model.result import Milestone, Outcome, Result
from negsched.runtime import clock
from negsched.solving.baseline import first_plan
from negsched.solving.coalitions.game import conclude_game
from negsched.solving.run import Run


def milestone(run: Run, started: float) -> Milestone:
    """Return where the run stands now."""
    money = run.instance.remainder.money
    cost = plain(money(min(run.negotiated.cost, run.baseline.cost)))
    if run.proposal is not None and run.proposal.history:
        cost = run.proposal.history[-1].cost
    return Milestone(clock.now() - started, cost, plain(money(run.negotiated.bound)))


def conclude(run: Run, method: str, share: Exact, started: float, interrupted: bool) -> Result:
    instance, remainder, unit = run.instance, run.instance.remainder, run.instance.cost_unit
    bound = remainder.money(run.negotiated.bound)
    proposal = _proposal(run, bound)
    problem, unagreed = remainder.problem, run.baseline
    if proposal is not None:
        # A saving must never come from having searched one side longer.
        made, shipped = remainder.plan(proposal.timetable.plan)
        usual = problem.firm_costs(problem.timetable(unagreed.plan))[0] * unit
        if run.own_bound is not None and proposal.exact_costs.manufacturer < usual:
            unagreed = first_plan(problem.baseline(made))
        unagreed.offer(Plan(unagreed.plan.manufacturer_order, shipped))
    # The baseline is one of the negotiated problem's plans, so that problem's bound holds for it too.
    baseline = Outcome(
        instance,
        remainder.timetable(unagreed.plan),
        max(remainder.money(unagreed.bound), bound),
        exact_manufacturer_bound=None if run.own_bound is None else run.own_bound * unit,
    )
    if run.allowance is not None and proposal is not None:
        bound = max(bound, remainder.money(run.allowance.bound(unagreed.plan, share)))
        proposal = replace(proposal, exact_bound=bound)
    standing = proposal if proposal and proposal.exact_costs.total < baseline.exact_costs.total else baseline
    game = conclude_game(run, baseline, standing, bound)
    if instance.standing is not None:
        from negsched.solving.steadiness import steadied

        deal, standing = standing is proposal, steadied(standing)
        proposal, baseline = (standing, baseline) if deal else (proposal, standing)
    return Result(
        standing.instance,
        standing.timetable,
        bound,
        method=method,
        baseline=baseline,
        proposal=proposal,
        seconds=clock.now() - started,
        share=share,
        budget=None if run.allowance is None else run.allowance.most * unit,
        baseline_rule=run.baseline_rule,
        seed=run.budget.seed,
        interrupted=interrupted,
        history=_history(run, started),
        details=dict(run.details),
        game=game,
    )


def _proposal(run: Run, bound: Fraction) -> Outcome | None:
    if run.proposal is None:
        plan = run.negotiated.plan
        if run.allowance is not None:
            plan = run.allowance.choose(plan, run.baseline.plan)
        return Outcome(run.instance, run.instance.remainder.timetable(plan), bound)
    timetable = run.proposal.timetable
    return None if timetable is None else Outcome(run.proposal.instance, timetable, bound)


def _history(run: Run, started: float) -> tuple[Milestone, ...]:
    if run.proposal is not None:
        return tuple(each._replace(seconds=each.seconds - started) for each in list(run.proposal.history))
    money = run.instance.remainder.money
    return tuple(
        Milestone(moment - started, plain(money(cost)), plain(money(bound)))
        for moment, cost, bound in list(run.negotiated.history)
    )

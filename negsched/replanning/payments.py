"""What a saved plan, with all the plans before it, agreed that the manufacturer is paid."""

from fractions import Fraction

from negsched.checking.saved.rounding import simplest, within
from negsched.checking.saved.standing import saved_payments
from negsched.checking.saved.statements import stated_costs
from negsched.checking.saved.timing import Timing
from negsched.files.saved_plan.names import JobNames
from negsched.model.numbers import Exact
from negsched.model.settlement import Costs, settle
from negsched.model.shop import FIRMS

_ROUNDING = Fraction(1, 10**7)


def paid_so_far(timing: Timing) -> Exact | None:
    """Return None where the plan does not say. Times that were typed in since change no agreement."""
    plan = timing.plan
    own = plan.figures.get("compensation", plan.settings.get("compensation"))
    if own is None:
        own = _from_columns(timing)
    if own is None and "paid_before" not in plan.settings:
        return None
    return sum(simplest(each or 0) for each in (own, plan.settings.get("paid_before")))


def paid_by(timing: Timing, total: Exact) -> dict[str, Exact]:
    """Return each distributor's part of the `total` so far; nothing if the plan does not account for it."""
    plan, paid = timing.plan, saved_payments(timing.plan)
    own = {name: figures.get("payment", 0) for name, figures in plan.payments.items()}
    if not own and len(names := {name for _, name in plan.book.get("distributor_name", ())}) == 1:
        own = {str(*names): total - simplest(plan.settings.get("paid_before", 0))}
    for name, payment in zip(
        JobNames(timing.instance.distributors, plan.form).of(own), own.values(), strict=True
    ):
        paid[name] = paid.get(name, 0) + simplest(payment)
    scale = sum(abs(Fraction(each)) for each in paid.values())
    if not paid or not within(sum(paid.values()), total, scale * _ROUNDING):
        return {}
    # What was lost in rounding goes to the largest part, so that they still add up.
    paid[max(paid, key=lambda name: abs(Fraction(paid[name])))] += total - sum(paid.values())
    return paid


def _from_columns(timing: Timing) -> Exact | None:
    """A CSV file of format 1 states no payment, but has the costs and the baseline's times."""
    plan, book, costs = timing.plan, timing.instance, stated_costs(timing.plan)
    if plan.format != 1 or costs is None or len(plan.baseline) < len(FIRMS):
        return None
    made, shipped = (plan.baseline[firm] for firm in FIRMS)
    ends = [simplest(end) for end in made.end if isinstance(end, Exact)]
    if len(ends) < len(made.job):
        return None
    rate, share = plan.settings.get("manufacturer_rate", 1), plan.settings.get("share", 0)
    alone = Fraction(rate * sum(ends))
    after = Costs(*(Fraction(simplest(cost)) for cost in costs))
    if not share:
        return max(simplest(after.manufacturer - alone), 0)
    # A share of the saving needs the weights of the jobs that were late, and only today's book has them.
    late = list(zip(timing.names.of(shipped.job), shipped.tardiness, strict=False))
    if not late or any(time is None or (time and job not in timing.number) for job, time in late):
        return None
    penalties = sum(book.weight[timing.number[job]] * simplest(time) for job, time in late if time)
    before = Costs(alone, Fraction(plan.settings.get("distributor_rate", 1) * penalties))
    return settle(before, after, share).compensation

"""What a saved plan, with whatever a planner has typed into it, leaves standing now."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import takewhile

from negsched.checking.checker.rules import PlanRules, Turns
from negsched.checking.saved.rounding import simplest
from negsched.checking.saved.standing import saved_leftovers, slots_of, still_matters
from negsched.checking.saved.timing import Entries, Timing
from negsched.errors import InputError, option
from negsched.files.numerals import amount
from negsched.files.saved_plan.dates import contradictions
from negsched.files.saved_plan.names import JobNames
from negsched.files.saved_plan.orders import orders_in
from negsched.files.saved_plan.saved import SavedPlan
from negsched.model.instance import Instance
from negsched.model.numbers import Exact
from negsched.model.shop import FIRMS
from negsched.model.standing import Leftover, Slot, Standing
from negsched.replanning.payments import paid_by, paid_so_far

_MOST_NAMED = 20


def standing_plan(book: Instance, plan: SavedPlan, now: Exact, freeze: Exact) -> Standing:
    """Raise InputError, naming them, where the facts contradict each other."""
    timing, orders = Timing(book, plan), orders_in(plan, book)
    listed = [timing.names.of(plan.firms[firm].job) for firm in FIRMS]
    entries, paid = timing.as_written(plan.firms), paid_so_far(timing)
    standing = Standing(
        now,
        freeze,
        slots_of(timing, entries),
        new=frozenset(map(timing.number.__getitem__, set(book.job).difference(*listed))),
        leftovers=list(_leftovers(timing, entries, now)),
        paid=paid or 0,
        paid_by=paid_by(timing, paid or 0),
        orders=orders,
        gone=[job for job in dict.fromkeys([*listed[0], *listed[1]]) if job not in timing.number],
    )
    kept = [_turns(book, standing.kept[firm]) for firm in FIRMS]
    facts = {(firm, job) for firm, turns in zip(FIRMS, kept, strict=True) for job in turns.job}
    faults = [*_repeats(timing, listed), *contradictions(plan), *_unmade(timing, standing)]
    if faults := [*faults, *PlanRules(timing.book, facts).violations(*kept, whole=False)]:
        raise _refusal(timing, standing, faults)
    return replace(standing, cautions=list(_cautions(timing, standing, paid)))


def _turns(book: Instance, slots: Mapping[int, Slot]) -> Turns:
    starts, ends, machines = zip(*slots.values(), strict=True) if slots else ((), (), ())
    return Turns([book.job[job] for job in slots], starts, ends, [machine + 1 for machine in machines])


def _repeats(timing: Timing, listed: Sequence[Sequence[str]]) -> Iterator[str]:
    for firm, jobs in zip(FIRMS, listed, strict=True):
        for job, count in Counter(jobs).items():
            if count > 1 and job in timing.number:
                yield f"job {job} appears {count} times at the {firm}"


def _unmade(timing: Timing, standing: Standing) -> Iterator[str]:
    book, when = timing.instance, timing.book.when
    for job, slot in standing.kept["distributor"].items():
        if job not in standing.kept["manufacturer"]:
            made = standing.slots["manufacturer"].get(job)
            cause = "has no time for it" if made is None else f"starts it only at {when(made.start)}"
            place = book.firm_name(book.stage[job])
            yield f"job {book.job[job]} starts at {place} at {when(slot.start)}, but the manufacturer {cause}"


def _refusal(timing: Timing, standing: Standing, faults: list[str]) -> InputError:
    more = len(faults) - _MOST_NAMED
    lines = "\n  ".join(faults[:_MOST_NAMED] + [f"and {more:,} more"] * (more > 0))
    advice = f", or shorten {option('freeze')}" if standing.freeze else ""
    return timing.plan.error(
        f"its facts contradict each other:\n  {lines}\n"
        f"All work that starts before {timing.book.when(standing.now + standing.freeze)} is a fact. "
        f"Type the times that it really had, or empty both times of work that has not started{advice}."
    )


def _leftovers(timing: Timing, entries: Entries, now: Exact) -> Iterator[Leftover]:
    """Yield the work of jobs that are gone which is the last to have started on its machine."""
    book, plan = timing.instance, timing.plan
    held = plan.book.get("distributor_name", [])
    names = JobNames(book.distributors, plan.form).of(str(name) for _, name in held)
    owners = dict(zip(timing.names.of(job for job, _ in held), names, strict=True))
    last: dict[tuple[str, str | None, int], Leftover] = {}
    for firm, turns in zip(FIRMS, entries, strict=True):
        for turn in takewhile(lambda turn: turn.start < now, turns):
            owner = None
            if firm == "distributor" and book.distributors:
                number = timing.number.get(turn.job)
                usual = book.distributors[0] if len(book.distributors) == 1 else None
                owner = owners.get(turn.job, usual) if number is None else book.distributor_name[number]
            place = firm, owner, max((turn.machine or 1) - 1, 0)
            last[place] = Leftover(turn.job, *place, turn.end)
    # What the plan was made around holds its machine until other work is typed to have started there.
    for work in saved_leftovers(plan):
        other = last.get(place := (work.firm, work.distributor_name, work.machine))
        if other is None or other.end <= simplest(plan.settings.get("now", 0)):
            last[place] = work
    for work in last.values():
        if work.end > now and work.job not in timing.number and still_matters(work, book):
            yield work


def _cautions(timing: Timing, standing: Standing, paid: Exact | None) -> Iterator[str]:
    when, plan = timing.book.when, timing.plan
    for work in standing.leftovers:
        yield (
            f"Job {work.job} is gone from the book, but its work at the {work.firm} has started and holds "
            f"machine {work.machine + 1} until {when(work.end)}. If it was stopped, type its end in the plan."
        )
    # What is past needs no comment, but work that is still to end may rest on a figure that is out of date.
    running = (
        _turns(timing.instance, {job: slot for job, slot in kept.items() if slot.end > standing.now})
        for kept in standing.kept.values()
    )
    if odd := list(PlanRules(timing.book, ()).violations(*running, whole=False)):
        more = f" (and {len(odd) - 1:,} more)" if len(odd) > 1 else ""
        yield f"Kept work counts as the plan has it, even against the order book: {odd[0]}{more}."
    if standing.now < (then := simplest(plan.settings.get("now", 0))):
        yield f"The plan was made at {amount(then)}, which is later than now, so some of its facts may move."
    if paid is None:
        yield "The plan does not say what was agreed to be paid, so the sum so far leaves that out."

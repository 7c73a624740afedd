"""The plan checker's word on one firm's schedule. To it, the other firm does its work in no time."""

from collections.abc import Sequence
from fractions import Fraction

from negsched.checking.checker import Entry, check_entries
from negsched.errors import NegschedError
from negsched.model.instance import Instance
from negsched.model.numbers import Exact


def judge_alone(
    own: Instance,
    firm: str,
    starts: Sequence[Exact],
    ends: Sequence[Exact],
    machines: Sequence[int],
    deliveries: Sequence[Exact] = (),
) -> Fraction:
    """Return the cost of a schedule for a `firm_book`. The distributor's needs its `deliveries`."""
    ours = list(map(Entry, own.job, starts, ends, [machine + 1 for machine in machines]))
    handovers = deliveries or ends
    theirs = list(map(Entry, own.job, handovers, handovers))
    verdict = check_entries(own, *((ours, theirs) if firm == "manufacturer" else (theirs, ours)))
    if verdict.costs is None:
        raise NegschedError(f"the {firm}'s schedule failed its check: {verdict.violations[0]}")
    return verdict.costs.total

"""The state of one solve, which a method fills in."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from negsched.model.incumbent import Incumbent
from negsched.model.instance import Instance
from negsched.model.problem import Timetable
from negsched.model.result import Milestone
from negsched.runtime.budget import Budget
from negsched.solving.allowance import Allowance
from negsched.solving.coalitions.findings import GroupValues

if TYPE_CHECKING:
    from negsched.exact.lagrangian.bound import LagrangianBound


@dataclass
class Proposal:
    """The best timetable of a method that keeps its own account, such as the paper's.

    `instance` is the book in the timetable's ticks. `timetable` is None until a feasible one is found.
    `history` holds readings of `clock.now` in place of seconds.
    """

    instance: Instance
    timetable: Timetable | None = None
    history: list[Milestone] = field(default_factory=list)


@dataclass
class Run:
    """A method improves both incumbents within the budget, and may be abandoned at any moment.

    A method that sets `proposal` is judged by it, and `negotiated` then gives only the bound.
    """

    instance: Instance
    budget: Budget
    baseline: Incumbent
    negotiated: Incumbent
    baseline_rule: str = "own"
    own_bound: int | None = None  # on the manufacturer's cost, where its own order has to be searched for
    proposal: Proposal | None = None
    lagrangian: "LagrangianBound | None" = None  # the negotiated problem's, for a certificate
    allowance: Allowance | None = None  # where the compensation has a budget
    split: str = "shapley"
    findings: GroupValues | None = None  # for groups of distributors, once their search has begun
    details: dict[str, Any] = field(default_factory=dict)

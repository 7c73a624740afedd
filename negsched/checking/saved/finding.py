"""What a check returns."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import repeat
from typing import Any

from negsched.checking.saved.timing import Entries
from negsched.files.firm_schedule import FIRMS, FirmSchedule
from negsched.model.division import Distributor, Division
from negsched.model.instance import Instance
from negsched.model.numbers import Exact, Number, plain
from negsched.model.result import PLAN_FORMAT
from negsched.model.settlement import Costs, Settlement, settle

_FIGURES = (
    "cost",
    "manufacturer_cost",
    "distributor_cost",
    "saved_cost",
    "difference",
    "compensation",
    "saving",
)


@dataclass(eq=False, repr=False)
class PlanCheck:
    """What is wrong with a plan, and what it costs. It is true when the plan is valid.

    Attributes
    ----------
    valid
        Whether it breaks no rule.
    violations, notes
        Sentences: the rules that are broken, and what else its editor should know.
    cost, manufacturer_cost, distributor_cost
        What the plan's times cost; None if they cannot be run.
    saved_cost, difference
        The cost that the file was saved with, and how much more the plan costs now; None if unknown.
    compensation, saving
        The settlement of this plan against the saved baseline; None if that is unknown or no longer holds.
    distributors
        Each one's account and payment under this plan; empty if the plan has none that hold.
    """

    instance: Instance
    entries: Entries
    exact_costs: Costs | None
    saved_costs: Costs | None = None
    baseline_costs: Costs | None = None
    baseline_entries: Entries | None = None
    division: Division | None = None
    share: Exact = 0
    budget: Exact | None = None
    retimed: bool = False
    violations: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def valid(self) -> bool:
        return not self.violations

    def __bool__(self) -> bool:
        return self.valid

    @property
    def settlement(self) -> Settlement | None:
        if self.exact_costs is None or self.baseline_costs is None:
            return None
        return settle(self.baseline_costs, self.exact_costs, self.share)

    @property
    def distributors(self) -> list[Distributor]:
        return self.division.distributors if self.division else []

    @cached_property
    def schedules(self) -> list[FirmSchedule]:
        """Both firms' schedules, if they can be run."""
        return _schedules(self.instance, self.entries) if self.exact_costs else []

    @cached_property
    def baseline_schedules(self) -> list[FirmSchedule]:
        return _schedules(self.instance, self.baseline_entries) if self.baseline_entries else []

    def exact_figures(self) -> dict[str, Exact | None]:
        figures: dict[str, Exact | None] = dict.fromkeys(_FIGURES)
        if costs := self.exact_costs:
            figures.update(
                cost=costs.total, manufacturer_cost=costs.manufacturer, distributor_cost=costs.distributor
            )
        if saved := self.saved_costs:
            figures.update(saved_cost=saved.total, difference=costs.total - saved.total if costs else None)
        if deal := self.settlement:
            figures.update(compensation=deal.compensation, saving=deal.saving)
        return figures

    def _figure(self, name: str) -> Number | None:
        value = self.exact_figures()[name]
        return None if value is None else plain(value)

    cost = property(lambda self: self._figure("cost"))
    manufacturer_cost = property(lambda self: self._figure("manufacturer_cost"))
    distributor_cost = property(lambda self: self._figure("distributor_cost"))
    saved_cost = property(lambda self: self._figure("saved_cost"))
    difference = property(lambda self: self._figure("difference"))
    compensation = property(lambda self: self._figure("compensation"))
    saving = property(lambda self: self._figure("saving"))

    def to_dict(self) -> dict[str, Any]:
        """Return what ``negsched check --json`` prints."""
        words = {"valid": self.valid, "violations": self.violations, "notes": self.notes}
        figures = {name: self._figure(name) for name in _FIGURES}
        return {
            "format": PLAN_FORMAT,
            **words,
            **figures,
            **(self.division.to_dict() if self.division else {}),
        }

    def __repr__(self) -> str:
        verdict = f"valid, cost {self.cost}" if self.valid else f"not valid: {'; '.join(self.violations[:3])}"
        return f"<PlanCheck {verdict}>"


def _schedules(instance: Instance, both: Entries) -> list[FirmSchedule]:
    schedules = []
    for firm, entries in zip(FIRMS, both, strict=True):
        stage = dict(zip(instance.job, instance.stage if firm == "distributor" else repeat(0), strict=False))
        machine = {entry.job: (entry.machine or 0) - 1 for entry in entries}
        if -1 in machine.values():
            free: list[list[Exact]] = [[0] * each.machines for each in instance.firms]
            for job, _, end in sorted(entries, key=lambda entry: (entry.start, entry.end)):
                machine[job] = free[stage[job]].index(min(free[stage[job]]))
                free[stage[job]][machine[job]] = end
        turn = {job: (start, end, machine[job]) for job, start, end in entries}
        schedules.append(
            FirmSchedule.from_starts(instance, firm, *zip(*map(turn.get, instance.job), strict=True))
        )
    return schedules

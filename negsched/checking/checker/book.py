"""The referees' own statement of the model, from the order book's columns and in exact numbers."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from heapq import heapreplace

from negsched.checking.checker.open_time import Stretch, WorkingTime
from negsched.model.hours import open_stretches
from negsched.model.instance import Instance
from negsched.model.numbers import Exact, plain
from negsched.model.shop import FIRMS
from negsched.model.standing import Standing


class ExactBook:
    """An order book with times counted in `unit`. Jobs and firms are numbered as in the instance."""

    def __init__(self, instance: Instance, unit: Exact = 1) -> None:
        self.instance, self.unit = instance, Fraction(unit)
        self.manufacturer_time = self._counts(instance.manufacturer_time)
        self.distributor_time = self._counts(instance.distributor_time)
        self.due = self._counts(instance.due)
        self.release_time = self._counts(instance.release_time)
        self.transport_lag = self._counts(instance.transport_lag)
        self._fixed_penalty = self._counts(instance.fixed_penalty)
        self.open_times = [
            WorkingTime(None if firm.hours is None else self._stretches(firm.hours), firm.no_pause)
            for firm in instance.firms
        ]
        self.kept: dict[str, dict[str, tuple[Exact, Exact, int]]] = {firm: {} for firm in FIRMS}
        """In a re-plan, by firm and job's name: the start, end and machine of work that is a fact."""
        self.ready: list[list[Exact]] = [[0] * firm.machines for firm in instance.firms]
        """By firm and machine: the earliest start of any other work."""
        if instance.standing is not None:
            self._keep(instance.standing)

    def _keep(self, standing: Standing) -> None:
        instance = self.instance
        self.ready = [[self._count(standing.now)] * firm.machines for firm in instance.firms]
        busy = []
        for side, firm in enumerate(FIRMS):
            for job, (start, end, machine) in standing.slots[firm].items():
                if start < standing.now + standing.freeze:
                    self.kept[firm][instance.job[job]] = self._count(start), self._count(end), machine + 1
                    busy.append((side * instance.stage[job], machine, end))
        for _, firm, name, machine, end in standing.leftovers:
            stage = 1 if name is None else 1 + instance.distributors.index(name)
            busy.append((FIRMS.index(firm) * stage, machine, end))
        for stage, machine, end in busy:
            if machine < len(self.ready[stage]):
                self.ready[stage][machine] = max(self.ready[stage][machine], self._count(end))

    def _count(self, time: Exact) -> Exact:
        top, bottom = time.numerator * self.unit.denominator, time.denominator * self.unit.numerator
        return Fraction(top, bottom) if top % bottom else top // bottom

    def _counts(self, times: Sequence[Exact]) -> Sequence[Exact]:
        return times if self.unit == 1 or not any(times) else list(map(self._count, times))

    def _stretches(self, hours: str) -> Iterator[Stretch]:
        assert self.instance.calendar is not None
        for opens, closes in open_stretches(hours, self.instance.shop.country, self.instance.calendar):
            yield self._count(opens), None if closes is None else self._count(closes)

    def show(self, time: Exact) -> str:
        return str(plain(time * self.unit))

    def when(self, time: Exact) -> str:
        if self.instance.calendar is not None:
            with suppress(OverflowError):
                date = self.instance.calendar.date(time * self.unit)
                return f"{self.show(time)} ({date.isoformat(' ', 'seconds' if date.second else 'minutes')})"
        return self.show(time)

    def deliveries(self, order: Iterable[int]) -> list[Exact]:
        """Return each job's end at the manufacturer, when each in turn takes the line that is free first."""
        free, kept, names = sorted(self.ready[0]), self.kept[FIRMS[0]], self.instance.job
        ends: list[Exact] = [0] * len(self.instance)
        earliest = self.open_times[0].earliest
        for job in order:
            if kept and names[job] in kept:
                ends[job] = kept[names[job]][1]
                continue
            _, ends[job] = earliest(max(free[0], self.release_time[job]), self.manufacturer_time[job])
            heapreplace(free, ends[job])
        return ends

    def own_order(self) -> list[int] | None:
        """Return least time per holding cost first, or None where that rule may not be the best."""
        instance, times = self.instance, self.manufacturer_time
        troubles = {"holding_cost", "manufacturer_hours", "manufacturer_machines"} & set(instance.features)
        unpaused = instance.firms[0].no_pause and "manufacturer_hours" in troubles
        if "release_time" in instance.features or unpaused or len(troubles) > 1:
            return None
        ratios: Sequence[Exact | float] = times
        if len(set(instance.holding_cost)) > 1:
            pairs = zip(times, instance.holding_cost, strict=True)
            ratios = [Fraction(time, holding) if holding else time and math.inf for time, holding in pairs]
        return sorted(range(len(times)), key=ratios.__getitem__)

    def manufacturer_cost(self, ends: Sequence[Exact]) -> Fraction:
        held: dict[Exact, Exact] = {}
        for holding, release, end in zip(self.instance.holding_cost, self.release_time, ends, strict=True):
            held[holding] = held.get(holding, 0) + end - release
        flow_time = sum(holding * time for holding, time in held.items())
        return self.unit * self.instance.manufacturer_rate * flow_time

    def penalty(self, job: int, end: Exact) -> Exact:
        """Return what the job's tardiness costs before the rate, divided by `unit`."""
        if end <= self.due[job]:
            return 0
        penalty = self._fixed_penalty[job] + self.instance.weight[job] * (end - self.due[job])
        cap = self.instance.penalty_cap[job]
        return penalty if cap is None else min(penalty, self._count(cap))

    def distributor_cost(self, stage: int, penalty: Exact) -> Fraction:
        """Return in money the sum of some `penalty` values of one distributor's jobs."""
        rate = self.instance.firms[stage].rate
        return self.unit * penalty * (self.instance.distributor_rate if rate is None else rate)

    def distributor_costs(self, ends: Sequence[Exact]) -> list[Fraction]:
        """Return each distributor's cost, in the order of the instance's firms."""
        instance = self.instance
        penalties: list[Exact] = [0] * len(instance.firms)
        # Fractions are slow, so jobs without a lump sum or a cap add up their tardiness by weight first.
        tardiness: dict[tuple[int, int, int], Exact] = {}
        rows = zip(instance.stage, instance.weight, self.due, ends, strict=True)
        for job, (stage, weight, due, end) in enumerate(rows):
            if end <= due:
                continue
            if self._fixed_penalty[job] or instance.penalty_cap[job] is not None:
                penalties[stage] += self.penalty(job, end)
            else:
                key = stage, weight.numerator, weight.denominator
                tardiness[key] = tardiness.get(key, 0) + end - due
        for (stage, top, bottom), total in tardiness.items():
            penalties[stage] += top * total if bottom == 1 else Fraction(top * total, bottom)
        return [self.distributor_cost(stage, penalties[stage]) for stage in range(1, len(penalties))]

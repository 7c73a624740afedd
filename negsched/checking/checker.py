"""The plan checker. It is a referee: plain Python numbers, and no arithmetic shared with any solver."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from negsched.errors import NegschedError
from negsched.model.instance import Instance
from negsched.model.numbers import Exact, plain
from negsched.model.result import Outcome, Result
from negsched.model.settlement import Costs


class Entry(NamedTuple):
    """One job's turn at one firm, in the order book's unit of time."""

    job: str
    start: Exact
    end: Exact


@dataclass(frozen=True)
class Verdict:
    """What is wrong with a plan, and what it costs if nothing is."""

    violations: tuple[str, ...]
    costs: Costs | None

    @property
    def valid(self) -> bool:
        return not self.violations


def check_entries(
    instance: Instance, manufacturer: Sequence[Entry], distributor: Sequence[Entry], unit: Exact = 1
) -> Verdict:
    """Name every rule that the two firms' schedules break, and price them if there is none.

    The entries' times count multiples of `unit`, which lets whole numbers stand for decimals.
    """
    book = _Book(instance, Fraction(unit))
    violations = [
        *book.firm_violations("manufacturer", instance.manufacturer_time, manufacturer),
        *book.firm_violations("distributor", instance.distributor_time, distributor),
        *book.handover_violations(manufacturer, distributor),
    ]
    return Verdict(tuple(violations), None if violations else book.price(manufacturer, distributor))


def check_result(result: Result) -> None:
    """Raise unless every plan, cost, bound and payment in `result` stands up."""
    faults = [*_outcome_faults("plan", result), *_outcome_faults("baseline", result.baseline)]
    if result.proposal is not None and result.proposal.timetable is not result.timetable:
        faults += _outcome_faults("proposal", result.proposal)
    faults += _settlement_faults(result)
    if faults:
        raise NegschedError("internal fault: the result failed its check\n  " + "\n  ".join(faults[:20]))


class _Book:
    """An order book with times counted in `unit`."""

    def __init__(self, instance: Instance, unit: Fraction) -> None:
        self.instance = instance
        self.unit = unit

    def by_job(self, times: Iterable[Exact]) -> dict[str, Exact]:
        up, down = self.unit.denominator, self.unit.numerator
        ratios = ((time.numerator * up, time.denominator * down) for time in times)
        counts = (Fraction(top, bottom) if top % bottom else top // bottom for top, bottom in ratios)
        return dict(zip(self.instance.job, counts, strict=True))

    def show(self, time: Exact) -> str:
        return str(plain(time * self.unit))

    def when(self, time: Exact) -> str:
        if self.instance.calendar is not None:
            with suppress(OverflowError):
                date = self.instance.calendar.date(time * self.unit).isoformat(" ").removesuffix(":00")
                return f"{self.show(time)} ({date})"
        return self.show(time)

    def firm_violations(self, firm: str, times: Iterable[Exact], entries: Sequence[Entry]) -> Iterator[str]:
        needed = self.by_job(times)
        seen = Counter(entry.job for entry in entries)
        yield from (f"job {job} is missing at the {firm}" for job in needed if job not in seen)
        for job, count in seen.items():
            if job not in needed:
                yield f"job {job} at the {firm} is not in the order book"
            elif count > 1:
                yield f"job {job} appears {count} times at the {firm}"
        busy: Entry | None = None
        for entry in sorted(entries, key=lambda entry: (entry.start, entry.end)):
            job, start, end = entry
            if start < 0:
                yield f"job {job} starts at the {firm} at {self.when(start)}, before time 0"
            if job in needed and end - start != needed[job]:
                yield (
                    f"job {job} runs at the {firm} from {self.when(start)} to {self.when(end)}, "
                    f"but it takes {self.show(needed[job])}"
                )
            if busy is not None and start < busy.end:
                yield (
                    f"jobs {busy.job} and {job} overlap at the {firm}: {job} starts at {self.when(start)}, "
                    f"before {busy.job} ends at {self.when(busy.end)}"
                )
            if busy is None or end > busy.end:
                busy = entry

    def handover_violations(self, made: Sequence[Entry], dispatched: Sequence[Entry]) -> Iterator[str]:
        delivery = {entry.job: entry.end for entry in made}
        for job, start, _ in dispatched:
            if job in delivery and start < delivery[job]:
                yield (
                    f"job {job} starts at the distributor at {self.when(start)}, "
                    f"before the manufacturer ends it at {self.when(delivery[job])}"
                )

    def price(self, made: Sequence[Entry], dispatched: Sequence[Entry]) -> Costs:
        due = self.by_job(self.instance.due)
        weight = dict(zip(self.instance.job, self.instance.weight, strict=True))
        lateness_by_weight: dict[Exact, Exact] = {}
        for job, _, end in dispatched:
            if end > due[job]:
                lateness_by_weight[weight[job]] = lateness_by_weight.get(weight[job], 0) + end - due[job]
        penalty = sum(each * lateness for each, lateness in lateness_by_weight.items())
        return Costs(
            self.unit * self.instance.manufacturer_rate * sum(entry.end for entry in made),
            self.unit * self.instance.distributor_rate * penalty,
        )


def _entries(jobs: Sequence[str], starts: list[int], times: list[int]) -> list[Entry]:
    return [Entry(job, start, start + time) for job, start, time in zip(jobs, starts, times, strict=True)]


def _outcome_faults(name: str, outcome: Outcome) -> Iterator[str]:
    instance, times = outcome.instance, outcome.timetable
    verdict = check_entries(
        instance,
        _entries(
            instance.job, times.manufacturer_start.tolist(), instance.problem.manufacturer_time.tolist()
        ),
        _entries(instance.job, times.distributor_start.tolist(), instance.problem.distributor_time.tolist()),
        unit=instance.tick,
    )
    yield from (f"{name}: {violation}" for violation in verdict.violations)
    if verdict.costs is not None and verdict.costs != outcome.exact_costs:
        yield f"{name}: it costs {plain(verdict.costs.total)}, not {outcome.cost}"
    if outcome.exact_bound > outcome.exact_costs.total:
        yield f"{name}: the lower bound {outcome.lower_bound} exceeds the cost {outcome.cost}"


def _settlement_faults(result: Result) -> Iterator[str]:
    before, after, deal = result.baseline.exact_costs, result.exact_costs, result.settlement
    times = result.baseline.instance.problem.manufacturer_time.tolist()
    starts = result.baseline.timetable.manufacturer_start.tolist()
    clock = 0
    for job in sorted(range(len(times)), key=times.__getitem__):
        if starts[job] != clock:
            yield "baseline: the manufacturer does not run the shortest job first"
            break
        clock += times[job]
    if after.manufacturer - deal.compensation != before.manufacturer - result.share * deal.saving:
        yield "settlement: the manufacturer is not left whole plus its share"
    if after.distributor + deal.compensation != before.distributor - (1 - result.share) * deal.saving:
        yield "settlement: the distributor does not keep the rest of the saving"

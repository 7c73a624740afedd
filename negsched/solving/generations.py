"""The record that a run of the paper's methods leaves in `Result.details`."""

from dataclasses import asdict
from fractions import Fraction
from typing import Any

from negsched.heuristic.paper.evolution import Generation
from negsched.model.numbers import plain
from negsched.model.paper_settings import PaperSettings
from negsched.runtime import clock

MAX_RECORDS = 2_000


class Log:
    """Keeps `details` current. A long run keeps every 2nd, 4th, ... generation, and always the last."""

    def __init__(self, details: dict[str, Any], settings: PaperSettings, cost_unit: Fraction) -> None:
        self._details, self._cost_unit = details, cost_unit
        self._stride, self._merges = 1, 0
        self._started = clock.now()
        shown = asdict(settings) | {
            "xi": plain(settings.exact_xi),
            "population_size": list(settings.starting_sizes),
            "capacity": settings.room,
            "repairs": list(settings.repairs or ()),
        }
        details.update(as_published=not settings.repairs, settings=shown)
        details.update(generation_count=0, evaluations=0, merges=0, generations=[])

    def start(self) -> None:
        self._started = clock.now()

    def add(self, generation: Generation, evaluations: int) -> None:
        records = self._details["generations"]
        if records and records[-1]["generation"] % self._stride:
            records.pop()
        if len(records) >= MAX_RECORDS:
            records, self._stride = records[::2], 2 * self._stride
        self._merges += generation.merges
        records.append(
            {
                "generation": generation.number,
                "seconds": round(clock.now() - self._started, 4),
                "cost": None if generation.cost is None else plain(generation.cost * self._cost_unit),
                "sizes": list(generation.sizes),
                "merges": generation.merges,
            }
        )
        self._details.update(
            generation_count=generation.number,
            evaluations=evaluations,
            merges=self._merges,
            generations=records,
        )

"""A study's results, which are also its saved JSON."""

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

from negsched.errors import InputError
from negsched.files.formats import format_fault
from negsched.model.numbers import Number

STUDY_FORMAT = 1


@dataclass(frozen=True)
class Reference:
    """What a book's runs are measured against: the best cost and bound that anything in the study found.

    `baseline` is the cheapest baseline found, with its cost by firm and its own lower bound.
    """

    instance: str
    jobs: int
    best_known: Number | None
    lower_bound: Number
    proved: bool
    baseline: Mapping[str, Number] | None
    error: str | None


@dataclass(frozen=True)
class Row:
    """One run. `status` is "ok", "infeasible" or "failed", and only the first has costs and gaps.

    `reference` is "optimum" or "best known and bound". A gap is (cost - reference) / reference, and None
    where only the reference is 0. `optimal` is None where the bound leaves it open.
    """

    instance: str
    jobs: int
    method: str
    run: int
    seed: int
    status: str
    cost: Number | None
    manufacturer_cost: Number | None
    distributor_cost: Number | None
    reference: str
    best_known: Number | None
    lower_bound: Number
    gap_to_best: float | None
    gap_to_bound: float | None
    optimal: bool | None
    baseline_cost: Number | None
    seconds: float
    error: str | None
    versions: Mapping[str, str]
    history: Sequence[Sequence[Number]]
    generations: Sequence[Sequence[Number]]


@dataclass(frozen=True, repr=False)
class Study:
    """The results of a gap study.

    Attributes
    ----------
    rows, failures
        A row per finished run, with the CSV's columns as attributes; and those of the runs that failed.
    references
        Each book's `instance`, `jobs`, `best_known` and `lower_bound`, and whether the optimum is `proved`.
    methods, settings
        The methods' labels, and the options of the study.
    planned
        How many runs the study calls for.
    """

    settings: Mapping[str, Any]
    planned: int
    ladders: Sequence[Sequence[str]]
    references: Sequence[Reference]
    rows: Sequence[Row]

    @property
    def methods(self) -> list[str]:
        return list(self.settings["method"])

    @property
    def failures(self) -> list[Row]:
        return [row for row in self.rows if row.status == "failed"]

    def to_dict(self) -> dict[str, Any]:
        """Return the saved JSON."""
        return {"format": STUDY_FORMAT, **asdict(self)}

    def __repr__(self) -> str:
        return (
            f"<Study of {len(self.rows)} runs on {len(self.references)} books, {len(self.failures)} failed>"
        )


def read_study(path: str | os.PathLike[str]) -> Study:
    """Read the JSON that ``negsched gap -o FILE.json`` wrote."""
    try:
        saved = json.loads(Path(path).read_bytes())
        fault = format_fault(saved["format"], STUDY_FORMAT)
        if fault is None:
            references = [Reference(**_known(Reference, each)) for each in saved["references"]]
            rows = [Row(**_known(Row, each)) for each in saved["rows"]]
            return Study(saved["settings"], saved["planned"], saved["ladders"], references, rows)
    except OSError as error:
        fault = error.strerror
    except (ValueError, TypeError, KeyError, RecursionError):
        fault = "this is not a study saved as JSON"
    raise InputError(f"{path}: {fault}")


def _known(kind: type[Reference | Row], saved: Mapping[str, Any]) -> dict[str, Any]:
    """Pass over keys that a later release has added within the same format."""
    return {each.name: saved[each.name] for each in fields(kind)}

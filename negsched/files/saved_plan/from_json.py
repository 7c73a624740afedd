"""A saved plan from JSON."""

import json
import math
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

from negsched.errors import InputError
from negsched.files.certificate import CERTIFICATE_FORMAT
from negsched.files.firm_schedule import CHANGE, PROMISED
from negsched.files.formats import format_fault
from negsched.files.plan_payments import FIGURES
from negsched.files.plan_record import JOB_FACTS, SHOP_SETTINGS
from negsched.files.saved_plan.saved import BadCells, Rows, SavedPlan, machine_number
from negsched.files.tables.table import quoted
from negsched.model.numbers import Exact, exact
from negsched.model.shop import FIRMS

_COSTS = ("cost", "manufacturer_cost", "distributor_cost", "lower_bound")
_FLOAT_DIGITS = 15


def json_plan(source: str, text: str) -> SavedPlan:
    try:
        document = json.loads(text, parse_float=Decimal)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{source}: {place}: not valid JSON: {error.msg.lower()}") from None
    except (ArithmeticError, RecursionError, ValueError):
        raise InputError(f"{source}: the JSON is nested too deeply, or holds too large a number") from None
    return document_plan(source, document if isinstance(document, dict) else {"schedule": document})


def document_plan(source: str, document: Mapping[str, Any]) -> SavedPlan:
    plan, faults = SavedPlan(source, "json"), BadCells()
    if document.get("kind") == "tradeoff":
        raise plan.error(
            "this is a trade-off, not a plan; negsched tradeoff --plans saves its points as plans"
        )
    if "multipliers" in document or "problem" in document:
        return _certificate(plan, document)
    plan.take_format(document.get("format"), _setting)
    plan.take_settings(_shop_settings(plan, document.get("shop")) | dict(document), _setting)
    if isinstance(rows := document.get("schedule"), list):
        schedule = _Objects(plan, rows, "schedule", faults)
        plan.firms = schedule.firms()
        if len(plan.firms) == 1:
            (own,) = plan.firms.values()
            extras = [each if isinstance(each := row.get("extra"), Mapping) else {} for row in rows]
            cells, own.change = ([each.get(name) for each in extras] for name in (PROMISED, CHANGE))
            own.promised = faults.column(PROMISED, cells, exact, lambda index: f"schedule, row {index + 1}")
        for name in ("due_date", "distributor_name"):
            plan.hold(name, schedule.jobs, schedule.cells(name))
    plan.require_firms(list(plan.firms), 'a "schedule" with manufacturer_start and distributor_start')
    if isinstance(rows := document.get("book"), list):
        book, plan.whole_book = _Objects(plan, rows, "book", faults), True
        for name in book.keys & JOB_FACTS.keys():
            plan.hold(name, book.jobs, book.read(name, exact if JOB_FACTS[name] == "number" else str))
    if isinstance(rows := document.get("previous_schedule"), list):
        plan.previous = _Objects(plan, rows, "previous schedule", faults).firms()
    if isinstance(rows := document.get("distributors"), list):
        accounts = _Objects(plan, rows, "distributors", faults, "name")
        for figure in FIGURES:
            plan.take_payments(figure, accounts.jobs, accounts.read(figure))
    plan.status = str(document.get("status"))
    stated = {name: document.get(name) for name in (*_COSTS, "compensation", "saving")}
    baseline = document.get("baseline")
    if isinstance(baseline, Mapping):
        if isinstance(rows := baseline.get("schedule"), list):
            plan.baseline = _Objects(plan, rows, "baseline schedule", faults).firms()
        plan.baseline_status = str(baseline.get("status"))
        stated |= {f"baseline_{name}": baseline.get(name) for name in _COSTS}
    for name, value in stated.items():
        try:
            if value is not None:
                plan.figures[name] = exact(value)
        except ValueError as error:
            raise plan.error(f"{name}: {error}") from None
    faults.raise_any(plan)
    return plan


def _certificate(plan: SavedPlan, document: Mapping[str, Any]) -> SavedPlan:
    if fault := format_fault(document.get("format"), CERTIFICATE_FORMAT):
        raise plan.error(fault)
    if not isinstance(settings := document.get("settings", {}), Mapping):
        raise plan.error('"settings" must be an object')
    plan.take_settings(_shop_settings(plan, settings.get("shop")) | dict(settings), _setting)
    plan.certificate = dict(document)
    if isinstance(claimed := document.get("lower_bound"), float) and math.isfinite(claimed):
        plan.certificate["lower_bound"] = Decimal(str(claimed))
    return plan


def _setting(value: object) -> Exact:
    """A rate of a third is saved as a float."""
    is_float = isinstance(value, Decimal) and len(value.as_tuple().digits) > _FLOAT_DIGITS
    return exact(float(str(value)) if is_float else value)


def _shop_settings(plan: SavedPlan, shop: object) -> dict[str, Any]:
    if not isinstance(shop, Mapping | None):
        raise plan.error('"shop" must be an object')
    try:
        settings: dict[str, Any] = json.loads(json.dumps(dict(shop or {}), default=float))
    except (TypeError, ValueError, RecursionError):
        raise plan.error('"shop" must hold only text and numbers') from None
    settings["distributor_settings"] = settings.pop("distributors", None)
    if unknown := sorted(settings.keys() - {*SHOP_SETTINGS, "baseline"}):
        raise plan.error(f"shop: unknown key {quoted(unknown[0])}")
    return settings


class _Objects:
    """A JSON array of rows, as columns."""

    def __init__(
        self, plan: SavedPlan, rows: list[Any], title: str, faults: BadCells, key: str = "job"
    ) -> None:
        for number, row in enumerate(rows, 1):
            if not isinstance(row, Mapping) or row.get(key) is None:
                raise plan.error(f'{title}, row {number}: each row must be an object with a "{key}"')
        self.rows, self.title, self.faults = rows, title, faults
        self.keys, self.jobs = set().union(*rows), [str(row[key]) for row in rows]

    def cells(self, name: str) -> list[Any]:
        return [row.get(name) for row in self.rows] if name in self.keys else []

    def read(self, name: str, read: Callable[[Any], Any] = exact) -> list[Any]:
        cells = self.cells(name) or [None] * len(self.rows)
        return self.faults.column(name, cells, read, lambda index: f"{self.title}, row {index + 1}")

    def firms(self) -> dict[str, Rows]:
        return {
            firm: Rows(
                job=self.jobs,
                start=self.read(f"{firm}_start"),
                end=self.read(f"{firm}_end"),
                machine=self.read(f"{firm}_machine", lambda cell: machine_number(exact(cell))),
                start_date=self.cells(f"{firm}_start_date"),
                end_date=self.cells(f"{firm}_end_date"),
                tardiness=self.read("tardiness") if firm == "distributor" else (),
            )
            for firm in FIRMS
            if not self.rows or self.keys & {f"{firm}_start", f"{firm}_end"}
        }

"""Both firms' running orders in a saved plan, for a book that may have changed since."""

from datetime import datetime

import numpy as np

from negsched.files.saved_plan import read_plan
from negsched.files.saved_plan.names import JobNames
from negsched.files.saved_plan.saved import Rows, SavedPlan
from negsched.model.instance import Instance
from negsched.model.problem import Plan
from negsched.model.shop import FIRMS


def orders_in(plan: object, instance: Instance) -> Plan:
    """Return the plan's orders as job numbers of `instance`.

    Jobs that are gone are dropped. New ones come last at both firms, the shortest to make first. Each order
    is by start and then end, so that list scheduling ends no job later than the plan does.
    """
    saved = read_plan(plan)
    names, number = JobNames(instance.job, saved.form), {job: each for each, job in enumerate(instance.job)}
    shortest = sorted(range(len(instance)), key=instance.manufacturer_time.__getitem__)
    orders = []
    for firm in FIRMS:
        rows = saved.firms[firm]
        jobs = names.of(rows.job[row] for row in _by_time(saved, rows))
        known = [number[job] for job in jobs if job in number]
        if not known:
            raise saved.error(f"none of the {firm}'s jobs is in the order book")
        orders.append(np.array(list(dict.fromkeys([*known, *shortest])), np.int64))
    return Plan(*orders)


def _by_time(plan: SavedPlan, rows: Rows) -> list[int]:
    """Where times are missing, the rows' own order is all there is."""
    calendar, keys = plan.calendar, []
    for start, end in zip(rows.start, rows.end, strict=True):
        times = [each for each in (start, end) if each is not None]
        if not times:
            return list(range(len(rows.job)))
        if calendar is None and any(isinstance(each, datetime) for each in times):
            raise plan.error("its times are dates, but it states no start and time unit")
        keys.append(
            [calendar.time(each) if calendar and isinstance(each, datetime) else each for each in times]
        )
    return sorted(range(len(keys)), key=keys.__getitem__)

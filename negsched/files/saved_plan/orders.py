"""Both firms' running orders in a saved plan, for a book that may have changed since."""

from datetime import datetime

import numpy as np

from negsched.files.saved_plan import read_plan
from negsched.files.saved_plan.dates import filled_from_dates, time_of
from negsched.files.saved_plan.names import JobNames
from negsched.files.saved_plan.saved import Rows, SavedPlan
from negsched.model.calendar import Calendar
from negsched.model.instance import Instance
from negsched.model.numbers import Exact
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
        jobs = names.of(running_order(saved, saved.firms[firm]))
        known = [number[job] for job in jobs if job in number]
        if not known:
            raise saved.error(f"none of the {firm}'s jobs is in the order book")
        orders.append(np.array(list(dict.fromkeys([*known, *shortest])), np.int64))
    return Plan(*orders)


def running_order(plan: SavedPlan, rows: Rows) -> list[str]:
    """Return the rows' jobs by start and end. Those without times come first, or keep a workbook's order."""

    def counted(time: Exact | datetime) -> Exact:
        if not isinstance(time, datetime):
            return time
        # Without a calendar every time is a date, and any origin orders them.
        return time_of(time, plan, plan.calendar or Calendar(datetime(2000, 1, 1), "seconds"))

    pairs = zip(
        filled_from_dates(rows.start, rows.start_date),
        filled_from_dates(rows.end, rows.end_date),
        strict=True,
    )
    keys = [[counted(each) for each in pair if each is not None] for pair in pairs]
    if plan.form == "workbook" and not all(keys):
        return rows.job
    return [rows.job[row] for row in sorted(range(len(keys)), key=keys.__getitem__)]

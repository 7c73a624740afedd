"""A real shop's plan, worked by hand."""

from dataclasses import replace
from datetime import datetime
from fractions import Fraction

from negsched import Instance, Shop
from tests.output.results import outcome_of, result_of


def long_weekend(**options):
    """Time 0 is Friday 26 March 2027 at 14:00 in Berlin, and the clocks go forward on the Sunday.

    Two lines work 06:00-16:00 on weekdays. Line 1 makes A until 15:00, then C until Monday 08:00 (hour 65).
    Line 2 makes B from its release at 14:30 until 16:00. North dispatches A on Friday from 17:00 to 18:00,
    after two hours on the road, and C on Monday from 08:00 to 09:00: 56 hours after the end of Friday.
    South dispatches B from 16:00 until midnight, just in time.
    """
    shop = Shop(manufacturer_hours="Mo-Fr 06:00-16:00", manufacturer_machines=2, time_zone="Europe/Berlin")
    settings = {
        "release_time": [0, "0.5", 0],
        "transport_lag": [2, 0, 0],
        "fixed_penalty": [0, 0, 50],
        "penalty_cap": [None, None, 400],
        "distributor_name": ["North", "South", "North"],
        "start": datetime(2027, 3, 26, 14),
        "time_unit": "hours",
        "currency": "€",
        "shop": shop,
    }
    book = Instance([1, "1.5", 3], [1, 8, 1], [10, 10, 10], [1, 1, "2.5"], "ABC", **settings | options)
    return against(book, ([0, 1, 2], [1, 0, 2]), ([2, 1, 0], [1, 2, 0]))


def against(book, plan, baseline, **fields):
    """Return the result of `plan` against a stated baseline that is proved. Both are pairs of orders."""
    before = outcome_of(book, *baseline)
    before = replace(before, exact_bound=before.exact_costs.total)
    after = outcome_of(book, *plan)
    fields = {"baseline_rule": "listed", "exact_bound": Fraction(0), "proposal": after} | fields
    return replace(result_of(book, *plan), timetable=after.timetable, baseline=before, **fields)

"""A shop lived through minute by minute, with its hours written out by hand."""

from datetime import UTC, date, timedelta
from functools import cache

HOLIDAYS = {date(2027, 3, 26), date(2027, 3, 29), date(2027, 5, 1), date(2027, 5, 6)}
"""Germany's, in the weeks that the tests reach."""
IS_OPEN = {
    None: lambda day, weekday, hour: True,
    "Mo-Fr 06:00-14:00": lambda day, weekday, hour: weekday < 5 and 6 <= hour < 14,
    "Mo-Sa 08:00-12:00,13:00-18:00": lambda day, weekday, hour: (
        weekday < 6 and (8 <= hour < 12 or 13 <= hour < 18)
    ),
    "22:00-06:00": lambda day, weekday, hour: hour >= 22 or hour < 6,
    "Mo-Fr 00:00-09:00; PH off": lambda day, weekday, hour: weekday < 5 and hour < 9 and day not in HOLIDAYS,
    "Sa-Su 01:00-07:30; Mo-Fr 07:00-10:00": lambda day, weekday, hour: (
        7 <= hour < 10 if weekday < 5 else 1 <= hour < 7.5
    ),
    "Mo-Fr 22:00-06:00": lambda day, weekday, hour: (
        (weekday < 5 and hour >= 22) or (1 <= weekday <= 5 and hour < 6)
    ),
    "Mo-Fr 00:00-24:00": lambda day, weekday, hour: weekday < 5,
    "24/7; 2027 Mar 28 off": lambda day, weekday, hour: day != date(2027, 3, 28),
}


@cache
def open_minutes(hours, start, zone, days=21):
    """Say of each elapsed minute whether the firm works in it."""
    first = start.replace(tzinfo=zone or UTC).astimezone(UTC)
    walls = ((first + timedelta(minutes=each)).astimezone(zone or UTC) for each in range(days * 1440))
    return [IS_OPEN[hours](wall.date(), wall.weekday(), wall.hour + wall.minute / 60) for wall in walls]


def slot(is_open, ready, work, pauses):
    """Return the first start from `ready` on, and the end."""
    start = ready
    while not is_open[start] or not (pauses or all(is_open[start : start + work])):
        start += 1
    end = start
    while work:
        work, end = work - is_open[end], end + 1
    return start, end


def live_through(book, plan):
    """Return both firms' (start, end) by job, in minutes. The book's unit is hours."""
    start = book.calendar.start
    minutes = [open_minutes(firm.hours, start.replace(tzinfo=None), start.tzinfo) for firm in book.firms]
    free = [[0] * firm.machines for firm in book.firms]

    def run(stage, ready, hours):
        free[stage].sort()
        times = slot(minutes[stage], max(free[stage][0], ready), 60 * hours, not book.firms[stage].no_pause)
        free[stage][0] = times[1]
        return times

    made = {job: run(0, 60 * book.release_time[job], book.manufacturer_time[job]) for job in plan[0]}
    return made, {
        job: run(book.stage[job], made[job][1] + 60 * book.transport_lag[job], book.distributor_time[job])
        for job in plan[1]
    }

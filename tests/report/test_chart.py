"""The chart's data and the dispatch lists, against the book and the hours' own parser."""

from datetime import datetime, timedelta
from itertools import pairwise
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from opening_hours import OpeningHours

from negsched.report.dispatch import dispatch_list
from negsched.report.gantt.axis import ticks
from negsched.report.gantt.labels import label
from negsched.report.gantt.layout import lay_out
from negsched.report.page.document import story_page
from negsched.report.story import plan_story
from tests.output.results import drawn_result
from tests.report.weeks import long_weekend
from tests.shops import mixed_books


@settings(max_examples=60)
@given(mixed_books(1, 8))
def test_bars_hold_the_work_and_shades_the_closed_time(book):
    result = drawn_result(book)
    story = plan_story(result)
    chart = lay_out(story, with_baseline=False)
    assert sum(band.load.cost for band in chart.bands) == result.exact_costs.total
    assert story_page(story).count('class="bar ') == 2 * len(book) * (1 + story.changed)
    for band in chart.bands:
        firm, times = band.load.firm, book.distributor_time if band.load.stage else book.manufacturer_time
        assert band.machines == firm.machines
        for bar in band.bars:
            worked = sum(right - left for left, right in bar.worked) * chart.horizon
            assert worked == pytest.approx(times[bar.jobs[0]])
        for first, second in pairwise(band.bars):
            assert first.machine != second.machine or first.left + first.width <= second.left + 1e-9
        hours = OpeningHours(firm.hours or "24/7", country="DE")
        for quarter in range(1, int(4 * chart.horizon), 6):
            shaded = any(left < quarter / 4 / chart.horizon < right for left, right in band.closed)
            assert shaded != hours.is_open(book.calendar.date(quarter / 4).replace(tzinfo=None))


@settings(max_examples=60)
@given(mixed_books(1, 8))
def test_a_job_is_listed_on_each_day_that_it_is_worked_on(book):
    for band in lay_out(plan_story(drawn_result(book)), with_baseline=False).bands:
        schedule, hours = band.load.schedule, OpeningHours(band.load.firm.hours or "24/7", country="DE")
        for jobs in band.load.by_machine.values():
            expected = []
            for job in jobs:
                start, end = (int(4 * each[job] * schedule.unit) for each in (schedule.start, schedule.end))
                moments = [book.calendar.date(each / 4).replace(tzinfo=None) for each in range(start, end)]
                days = {each.date() for each in moments if hours.is_open(each)}
                expected += [(day, job) for day in sorted(days) or [book.calendar.date(start / 4).date()]]
            assert [turn[:2] for turn in dispatch_list(band.load, jobs, 100)] == expected


def test_days_begin_at_midnight_after_the_clocks_change():
    marks = {text: share * 100 for share, text in ticks(long_weekend().instance, 100, 5)}
    assert marks == pytest.approx({"Sat 27 Mar": 10, "Sun 28 Mar": 34, "Mon 29 Mar": 57, "Tue 30 Mar": 81})


def test_weeks_begin_on_mondays():
    book = long_weekend().instance
    days = [book.calendar.date(round(share * 1_000)) for share, _ in ticks(book, 1_000, 8)]
    assert [day.replace(tzinfo=None) for day in days[:2]] == [
        datetime(2027, 3, 29) + timedelta(n) for n in (0, 7)
    ]


def test_a_short_bar_keeps_the_end_of_an_order_number():
    assert label("SO-4104", 9, 5) == ("SO-4104", False)
    assert label("SO-4104", 3, 5.5) == ("…104", True)
    assert label("SO-4104", 3, 3) is None


def test_the_picture_shows_what_the_page_does(saved):
    texts = [element.text or "" for element in ElementTree.parse(saved("svg", long_weekend())).iter()]
    assert {"North", "South", "Closed", "Paused", "Released", "In transport"} <= set(texts)
    assert all(words in " ".join(texts) for words in ("Europe/Berlin", "around the clock", "left at 1", "€"))

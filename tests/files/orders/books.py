"""One small book, to be saved in many ways."""

import csv
import io
from datetime import datetime, timedelta
from fractions import Fraction

import pytest

import negsched
from negsched.files.orders.reading import answered
from tests.files.orders.files import read

START = datetime(2027, 4, 14, 6)
HOURS = {"time_unit": "hours"}
STARTED = {"start": START, **HOURS}
NAMES = ["W-310", "W-322", "W-327", "W-340", "W-356", "W-371"]
MADE = [3.5, 2, 7, 1.25, 4.5, 6]
SHIPPED = [1, 2.5, 3, 5.5, 2, 1.5]
DUE = [9, 30, 13, 11, 34, 27]
WEIGHT = [2, 5, 1, 3, 2, 4]
DATES = [START + timedelta(hours=hours) for hours in DUE]
NUMBERS = {"made": MADE, "shipped": SHIPPED, "due": DUE, "weight": WEIGHT}
_HEADERS = {"made": "Production (h)", "shipped": "Shipping (h)", "due": "Due (h)", "weight": "Penalty"}


def rows(*extra, **changes):
    """Each keyword is a column's header, or its header and cells. So is each `extra` column."""
    columns = [("Order", NAMES)]
    for key, cells in NUMBERS.items():
        change = changes.get(key, _HEADERS[key])
        columns.append((change, cells) if isinstance(change, str) else change)
    return [
        list(row) for row in zip(*([header, *cells] for header, cells in (*columns, *extra)), strict=True)
    ]


def saved(content):
    if not isinstance(content, list):
        return content
    text = io.StringIO()
    csv.writer(text).writerows(content)
    return text.getvalue()


def times(cells, factor):
    return [cell * factor for cell in cells]


def assert_reads(content, options=HOURS, **changes):
    """Check that the content is the book, but for `changes` to its numbers, and return it."""
    book = read(saved(content), **options)
    found = (book.manufacturer_time, book.distributor_time, book.due, book.weight)
    assert list(book.job) == NAMES
    assert list(map(list, found)) == [list(map(Fraction, each)) for each in (NUMBERS | changes).values()]
    return book


def asked(content, options=HOURS):
    with pytest.raises(negsched.InputError) as caught:
        read(saved(content), **options)
    assert caught.value.questions
    return caught.value


def assert_settled(content, choice, options=HOURS, **changes):
    """Check that a question offers this choice, and that it gives the book."""
    question = next(each for each in asked(content, options).questions if choice in each.choices)
    return assert_reads(content, answered(options, question, choice), **changes)

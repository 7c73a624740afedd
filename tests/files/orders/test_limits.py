import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import negsched
from tests.files.orders.files import FIELDS, HEADER, patched, read, refusal, table, workbook

BOOK = workbook(Orders=[FIELDS, ["A", 1, 2, 3, 4]])


def test_the_job_limit_is_exact():
    text = "Title\na,b,d\n" + "1,2,3\n" * 100_000
    assert len(read(text)) == 100_000
    assert "limit is 100,000" in refusal(text + "1,2,3")
    assert "limit is 100,000" in refusal(text * 2)


def test_an_oversized_file_is_refused(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(50_000_001)
    with pytest.raises(negsched.InputError, match="limit is 50 MB"):
        negsched.read(tmp_path / "big.csv")


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: patched(BOOK, b"<sheetData>", b"<sheetData>" + b" " * 20_000_000), "unpacks to 20 MB"),
        (lambda: patched(BOOK, b"<worksheet", b'<!DOCTYPE x [<!ENTITY a "b">]><worksheet'), "entities"),
        (lambda: patched(BOOK, b'<row r="2"', b'<row r="999999999"'), "too many rows"),
        (lambda: table("A,1,2,3,4", header=HEADER + ",x" * 1_000), "1,000 columns"),
        (lambda: table("A,1,2,3," + "4" * 200_000), "longer than"),
        (lambda: table("A,1e18,1,0,1000"), "overflow 64 bits"),
    ],
)
def test_what_is_past_a_limit_is_refused(make, cause):
    assert cause in refusal(make())


def test_many_unrelated_fractions_are_refused_before_they_grow():
    times = [Fraction(1, row + 1) for row in range(100_000)]
    with pytest.raises(negsched.InputError, match="overflow 64 bits"):
        negsched.Instance(times, times, times)


def numbers(count, least=0):
    number = st.builds(
        Fraction, st.integers(least, 50).map(lambda top: 6 * top), st.sampled_from([1, 6, 8, 60])
    )
    return st.just([0] * count) | st.lists(number, min_size=count, max_size=count)


@given(st.tuples(numbers(4), numbers(4), numbers(4, -50), numbers(4)).map(list), numbers(2))
def test_whole_numbers_stand_for_the_book_in_the_largest_units(columns, firms_rates):
    own, other = firms_rates
    book = negsched.Instance(*columns, manufacturer_rate=own, distributor_rate=other)
    problem = book.problem
    times = [each.tolist() for each in (problem.manufacturer_time, problem.distributor_time, problem.due)]
    rates = [problem.manufacturer_rate, *problem.weight.tolist()]
    assert [[count * book.tick for count in column] for column in times] == columns[:3]
    assert [count * book.cost_unit / book.tick for count in rates] == [own, *(w * other for w in columns[3])]
    assert math.gcd(*times[0], *times[1], *times[2]) <= 1
    assert math.gcd(*rates) <= 1

"""Numbers, durations, dates and units."""

from datetime import date, datetime
from fractions import Fraction

import pytest

from tests.files.orders.files import DATED, jobs, notes, read, refusal, table


def column(name, *cells, separator=";", **headers):
    """A book whose other cells are all 0."""
    names = ("a", "b", "d", "w")
    rows = [[f'"{cell}"' if each == name else "0" for each in names] for cell in cells]
    return "\n".join(separator.join(row) for row in [[headers.get(each, each) for each in names], *rows])


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *(
            (text, Fraction(2501, 2))
            for text in ("1,250.5", "1.250,50", "1 250,5", "1\u202f250.5", "1’250.5")
        ),
        *((text, 1_250_000) for text in ("1,250,000", "1.250.000", "12,50,000", "1.25E+06", "1 250 000")),
        *((text, Fraction(1, 8)) for text in ("0,125", "0.125", ".125", "＋０．１２５")),
        ("−3", -3),
        ("-0,5", Fraction(-1, 2)),
        ("1250,125", Fraction(10001, 8)),
        ("0.1", Fraction(1, 10)),
        ("0.30000000000000004", Fraction(3, 10)),
        ("0.3333333333333333", Fraction(1, 3)),
        ("123456789012345678", 123456789012345678),
    ],
)
def test_numbers_are_exact_however_written(text, value):
    assert read(column("d", text)).due == (value,)


@pytest.mark.parametrize(
    "text", ["1,2,3", "12 5", "1_000", "2²", "1 3/2", "5%", "1e9999", "9" * 5000, "inf", "--1", "."]
)
def test_what_only_looks_like_a_number_is_refused(text):
    assert "row 2, column 'a'" in refusal(column("a", text))


@pytest.mark.parametrize(
    ("text", "separator"), [("1,250", ","), ("1,250", ";"), ("1,250", "\t"), ("1.250", ";")]
)
def test_three_places_need_evidence_or_the_flag(text, separator):
    def made(*others, **options):
        return read(column("a", text, *others, separator=separator), **options).manufacturer_time[0]

    as_point, as_comma = (1250, 1.25) if "," in text else (1.25, 1250)
    assert "--decimal" in refusal(column("a", text, separator=separator))
    assert "--decimal" in refusal(column("a", "1,250", "0.5", "0,5", separator=separator))
    assert made(decimal="point") == made("2.5") == made("1,000,000") == as_point
    assert made(decimal="comma") == made("2,5") == as_comma


def test_a_point_in_a_plain_csv_is_a_decimal_point():
    assert read(column("a", "2.125", separator=",")).manufacturer_time == (2.125,)


def test_the_decimal_flag_binds_every_cell():
    assert "row 2" in refusal(column("a", "1,5"), decimal="point")


@pytest.mark.parametrize(
    "text", ["1:30", "01:30:00", "90 min", "1,5 h", "1h 30m", "1h30", "PT1H30M", "0 days 01:30:00", "1.5小时"]
)
def test_durations(text):
    assert read(column("a", text), time_unit="minutes").manufacturer_time == (90,)
    assert read(column("a", text), time_unit="days").manufacturer_time == (Fraction(1, 16),)


@pytest.mark.parametrize("text", ["1:75", "-1:30", "3 kg", "2027-01-13", "13.01.2027"])
def test_bad_durations(text):
    assert "row 2, column 'a'" in refusal(column("a", text), time_unit="hours")


def test_bare_numbers_beside_durations_need_a_unit():
    assert "--time-unit" in refusal(column("a", "1:30", "2"))
    assert "hours" in notes(read(column("a", "1:30", "26:20")))


@pytest.mark.parametrize("header", ["a (min)", "a (mm:ss)"])
def test_a_clock_under_a_header_in_minutes_is_ambiguous(header):
    assert "h:mm:ss" in refusal(column("a", "1:30", a=header), time_unit="minutes")
    assert read(column("a", "0:01:30", a=header), time_unit="minutes").manufacturer_time == (1.5,)


def test_a_header_may_spell_out_the_order_of_dates():
    assert read(column("d", "02/01/2027", d="Due (DD/MM/YYYY)"), start="2027-01-01").due == (48,)


def test_header_units_are_converted():
    text = table("A,90,2,1,48", header="job,Production (min),Shipping (h),Due (days),Penalty (€/day)")
    assert "--time-unit" in refusal(text)
    book = read(text, time_unit="hours")
    assert jobs(book) == [("A", 1.5, 2, 24, 2)]
    assert "'Penalty (€/day)' from per day to per hour" in notes(book)


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        *(
            (text, 34)
            for text in ("2027-01-14 18:00", "2027/1/14 18:00:00", "14.01.2027 18:00", "14/01/27 18:00")
        ),
        *(
            (text, 34)
            for text in ("1/14/2027 6:00 PM", "Thu, Jan 14th, 2027 at 6pm", "2027年1月14日 下午6:00")
        ),
        *(
            (text, 40)
            for text in ("2027-01-14", "14-Jan-27", "14. Januar 2027", "27/01/14", "2027-01-14 24:00")
        ),
        ("2027-01-14T00:00", 16),
        ("1/14/2027 12:30 AM", 16.5),
        ("2027-01-12 08:00", -24),
        ("02/02/2027", 20 * 24 + 16),
    ],
)
def test_dates_count_from_the_start(text, hours):
    assert read(column("d", text), **DATED).due == (hours,)


def test_day_and_month_need_evidence_or_the_flag():
    def due(*cells, **options):
        book = read(column("d", "03/04/2027 12:00", *cells), **DATED, **options)
        return book.calendar.date(book.due[0]).date()

    message = refusal(column("d", "03/04/2027", "05/04/2027"), **DATED)
    assert (
        "3 April 2027 (--date-order dmy) or 4 March 2027 (--date-order mdy) (and 1 more like it)" in message
    )
    assert due(date_order="dmy") == due("13/04/2027") == date(2027, 4, 3)
    assert due(date_order="mdy") == due("04/13/2027") == date(2027, 3, 4)
    assert "--date-order" in refusal(column("d", "13/04/2027", "04/13/2027"), **DATED)
    assert "row 2" in refusal(column("d", "13/04/2027"), date_order="mdy", **DATED)


@pytest.mark.parametrize(
    "text", ["2027-02-30", "2027-01-14 25:00", "2027-01-14 10:61", "ASAP", "12", "14/01", ""]
)
def test_a_bad_date_among_dates(text):
    assert "row 3, column 'd'" in refusal(column("d", "2027-01-14", text), **DATED)


def test_dates_need_a_start_and_say_so_once():
    message = refusal(column("d", "2027-01-14", "2027-01-15"))
    assert message.count("--start") == 1


def test_a_lone_day_among_times_is_pointed_out():
    assert "without a time (row 3)" in notes(read(column("d", "2027-01-14 10:00", "2027-01-15"), **DATED))


def test_time_zones_are_not_dropped():
    text = column("d", "2027-01-13T12:00:00Z", "2027-01-13T12:00-05:30")
    assert "time zone" in refusal(text, **DATED)
    book = read(text, start="2027-01-13T08:00+01:00")
    assert (book.due, book.calendar.start.isoformat()) == ((5, 10.5), "2027-01-13T08:00:00+01:00")


@pytest.mark.parametrize(("text", "hours"), [("46400.75", 10), ("46400", 16), ("20270113", 16)])
def test_numbers_that_may_be_dates_need_a_choice(text, hours):
    assert "--date-order" in refusal(column("d", text), **DATED)
    assert "give --start" in notes(read(column("d", text)))
    assert read(column("d", text), date_order="ymd", **DATED).due == (hours,)
    assert read(column("d", text, d="Due (h)"), **DATED).due == (float(text),)


def test_a_due_time_of_day_is_not_taken_for_a_length():
    assert "time of day" in refusal(column("d", "18:00"), **DATED)
    assert read(column("d", "18:00", "26:00"), **DATED).due == (18, 26)


@pytest.mark.parametrize("start", ["2027-01-13", "13.01.2027 0:00", date(2027, 1, 13), datetime(2027, 1, 13)])
def test_a_start_without_a_time_is_the_beginning_of_its_day(start):
    assert read(column("d", "2027-01-13"), start=start).due == (24,)


@pytest.mark.parametrize(
    ("options", "flag"),
    [
        ({"start": "soon"}, "--start"),
        ({"start": "03/04/2027"}, "--date-order"),
        ({"start": "2027-01-13"}, "--time-unit"),
        ({"time_unit": "fortnights"}, "--time-unit"),
        ({"decimal": ","}, "--decimal"),
        ({"sheet": "Orders"}, "--sheet"),
        ({"orlib_jobs": 4}, "--orlib"),
    ],
)
def test_bad_options_name_their_flag(options, flag):
    assert flag in refusal(column("a", "1"), **options)


def test_zeros_past_due_dates_and_money_are_valid():
    assert jobs(read(table("A,0,0,-5,0", "B,0,0,-5,$2.50"))) == [("A", 0, 0, -5, 0), ("B", 0, 0, -5, 2.5)]

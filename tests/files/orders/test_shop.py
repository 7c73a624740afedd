"""A real shop's columns, its keywords and its file."""

import io
import json
from datetime import datetime
from fractions import Fraction
from zoneinfo import ZoneInfo

import pytest

import negsched
from negsched.files.numerals import dates
from negsched.files.shop_file import read_shop_file, settings_of, shop_file_text
from tests.files.orders.files import DATED, HEADER, notes, read, refusal, table

SIX = ["release_time", "holding_cost", "transport_lag", "fixed_penalty", "penalty_cap", "distributor_name"]
PLAIN = table("A,1,2,3,4")
FULL = table("A,1,2,3,4,5,6,7,8,9,North", "B,1,2,3,4,,,,,,South", header=",".join([HEADER, *SIX]))
READ = [(5, 0), (6, 1), (7, 0), (8, 0), (9, None), ("North", "South")]


def six(book):
    return [getattr(book, name) for name in SIX]


@pytest.fixture
def shop(tmp_path):
    def written(text):
        (tmp_path / "shop.toml").write_text(text, encoding="utf-8-sig")
        return tmp_path / "shop.toml"

    return written


def test_the_six_columns_and_their_defaults():
    assert six(read(FULL)) == READ
    assert six(read(FULL.replace("_", " ").title())) == READ
    records = [dict(zip(FULL.split()[0].split(","), row.split(","), strict=True)) for row in FULL.split()[1:]]
    assert six(read(json.dumps({"format": 2, "jobs": records}))) == READ


def test_their_units_are_converted():
    header = f"{HEADER},Release time (d),Holding cost (€/day),Transport lag (min),Fixed penalty (€)"
    book = read(table("A,1,2,3,4,2,48,90,€ 50", header=header), time_unit="hours")
    assert six(book)[:4] == [(48,), (2,), (1.5,), (50,)]


def test_a_release_day_begins_at_midnight():
    rows = ["A,1,2,3,4,2027-01-14", "B,1,2,3,4,", "C,1,2,3,4,2027-01-13 06:00"]
    assert read(table(*rows, header=f"{HEADER},release_time"), **DATED).release_time == (16, 0, -2)


def test_a_look_alike_gets_a_hint_and_is_not_taken():
    text = table("A,1,2,3,4,5", header=f"{HEADER},Material arrives")
    assert read(text).features == ()
    assert "--column release_time='Material arrives'" in notes(read(text))
    assert read(text, columns={"release_time": "Material arrives"}).release_time == (5,)
    assert "release_time" not in read(FULL, columns={"release_time": None}).features


def test_each_firm_reads_its_own_columns():
    maker, shipper = (negsched.read_firm(io.StringIO(FULL), firm) for firm in ("manufacturer", "distributor"))
    assert maker.features == ("release_time", "holding_cost", "distributor_name")
    assert shipper.features == ("transport_lag", "fixed_penalty", "penalty_cap")
    assert maker.extra == shipper.extra == {}


def test_dates_follow_the_zone_through_a_change_of_clocks():
    text = table("A,1,2,2027-03-28 12:00,1", "B,1,2,2027-03-28,1", "C,1,2,2027-03-28T10:00Z,1")
    for start in ("2027-03-27T12:00", "2027-03-27T11:00Z"):
        book = read(text, start=start, time_unit="hours", time_zone="Europe/Berlin")
        assert book.due == (23, 35, 23)
        assert book.calendar.start.tzinfo == ZoneInfo("Europe/Berlin")
        assert dates([23], Fraction(1), book.calendar)[0].isoformat() == "2027-03-28T12:00:00+02:00"


def test_keywords_override_the_shop_file(shop):
    path = shop(
        'start = 2027-01-04T06:00:00\ntime-unit = "hours"\nmanufacturer_rate = 1\ndistributor_rate = 0.1\n'
        'manufacturer-hours = "Mo-Fr 06:00-22:00; PH off"\nmanufacturer_machines = 2\nbaseline = "old.json"\n'
        '[columns]\nweight = ""\n[distributor.north]\ndistributor-machines = 3\nno_pause = true\n'
        "[distributors.West]\nrate = 2\n"
    )
    book = read(FULL, shop=path, manufacturer_machines=4, country="DE")
    assert [firm.machines for firm in book.firms] == [4, 3, 1]
    assert (book.calendar.start, book.weight) == (datetime(2027, 1, 4, 6), (1, 1))
    assert (book.manufacturer_rate_stated, book.distributor_rate) == (True, Fraction(1, 10))
    assert book.shop.baseline == str(path.parent / "old.json")
    assert "'West' are not used" in notes(book)
    again = read(FULL, shop=io.StringIO(shop_file_text(settings_of(book) | {"columns": {"weight": None}})))
    assert (again.shop, again.calendar, again.weight) == (book.shop, book.calendar, book.weight)
    assert again.distributor_rate == book.distributor_rate
    assert read(PLAIN, shop=book.shop, baseline="due", **DATED).shop.baseline == "due"
    assert not read(PLAIN).manufacturer_rate_stated


def test_a_firm_may_have_a_table(shop):
    path = shop('[manufacturer]\nmachines = 2\nrate = 3\n[distributor]\nno-pause = true\nhours = "24/7"')
    assert read_shop_file(path) == {
        "manufacturer_machines": 2,
        "manufacturer_rate": 3,
        "no_pause": ["distributor"],
        "distributor_hours": "24/7",
    }


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("manufacturer_hour = 1", "unknown key 'manufacturer_hour'; did you mean manufacturer_hours?"),
        ("[distributors.A]\ncountry = 'DE'", "above the first [table]"),
        ("format = 2", "upgrade"),
        ("time_unit = hours", "not valid TOML"),
        ("time_unit = 'weeks'", "time_unit is 'weeks'"),
        ("time_unit = 'hours'\ntime-unit = 'days'", "twice"),
        ("manufacturer_hours = 'always'", "manufacturer_hours: cannot read"),
        ("manufacturer_rate = -1", "negative"),
        ("distributor_machines = 1.5", "distributor_machines"),
        ("distributors = 3", "must be a table"),
        ("start = 06:00:00", "not a date"),
    ],
)
def test_a_bad_shop_file_is_named(shop, text, cause):
    message = refusal(PLAIN, shop=shop(text))
    assert "shop.toml: " in message
    assert cause in message

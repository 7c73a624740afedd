import json
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import openpyxl
import pytest

import negsched
from negsched.files.saved_plan import read_plan
from negsched.files.saved_plan.orders import orders_in
from negsched.model.instance import COLUMNS
from tests.checking.shop_plans import WEEK_CSV, edit_row, shop_result, week, week_deal
from tests.output.results import deal, read_rows, three_jobs
from tests.shops import mixed_book

FORMS = ("json", "csv", "xlsx")
BERLIN = ZoneInfo("Europe/Berlin")


class Nameless(ZoneInfo):
    """A zone as some libraries make it."""

    key = None


@pytest.fixture
def book_file(tmp_path):
    (tmp_path / "week.csv").write_text(WEEK_CSV)
    return tmp_path / "week.csv"


@pytest.mark.parametrize("form", FORMS)
def test_any_mix_of_features_comes_back_from_the_plan_alone(saved, form):
    for seed in range(15):
        book = mixed_book(seed, 6, odds=0.5)
        book = book._replaced(shop=replace(book.shop, baseline=("own", "listed", "due")[seed % 3]))
        result = shop_result(book, seed=seed)
        path, bare = saved(form, result), negsched.Instance(**{name: getattr(book, name) for name in COLUMNS})
        found = negsched.check(bare, path)
        assert (found.violations, found.notes, found.instance.shop) == ([], [], book.shop), seed
        assert (found.exact_costs, found.settlement) == (result.exact_costs, result.settlement)
        assert read_plan(path).format == result.format
        retimed, ends = negsched.check(bare, path, retime=True), book.problem.timetable(orders_in(path, book))
        assert retimed.cost <= result.cost
        assert (ends.distributor_end <= result.timetable.distributor_end).all()


@pytest.mark.parametrize("form", FORMS)
def test_the_command_takes_the_shop_from_the_plan(command, book_file, saved, tmp_path, form):
    again = tmp_path / f"again.{form}"
    assert command("check", book_file, saved(form, week_deal()), "-o", again)[0] == 0
    found = json.loads(command("check", book_file, again, "--json")[1])
    assert (found["valid"], found["notes"], found["cost"], found["saving"]) == (True, [], 39, 10)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("flags", "named"),
    [
        (["--manufacturer-machines", 1], "manufacturer machines was 2 and is now 1"),
        (
            ["--manufacturer-hours", "Mo-Fr 08:00-16:00"],
            "hours was Mo-Fr 08:00-12:00 and is now Mo-Fr 08:00-16",
        ),
        (["--baseline", "own"], "the baseline was listed and is now own"),
        (["--start", "2027-01-05T08:00"], "the start was 2027-01-04 08:00 and is now 2027-01-05 08:00"),
    ],
)
def test_a_flag_replaces_a_saved_setting_and_is_named(command, book_file, saved, form, flags, named):
    found = json.loads(command("check", book_file, saved(form, week_deal()), "--retime", "--json", *flags)[1])
    assert (found["valid"], found["saving"]) == (True, None)
    assert named in found["notes"][0]


def test_a_shop_file_replaces_only_what_it_states(command, book_file, saved, tmp_path):
    (tmp_path / "shop.toml").write_text("distributor_rate = 2\n")
    _, out, _ = command(
        "check", book_file, saved("csv", week_deal()), "--json", "--shop", tmp_path / "shop.toml"
    )
    assert (json.loads(out)["cost"], json.loads(out)["saving"]) == (49, 20)


def test_a_changed_machine_is_judged(saved):
    path = saved("xlsx", week_deal())
    assert (
        "overlap on machine 1"
        in negsched.check(week(), edit_row(path, "Manufacturer", "B", Machine=1)).violations[0]
    )
    assert (
        "on machine 3" in negsched.check(week(), edit_row(path, "Manufacturer", "B", Machine=3)).violations[0]
    )
    assert "free first" in negsched.check(week(), path, retime=True).notes[0]
    found = negsched.check(week(), edit_row(path, "Manufacturer", "B", Machine=None))
    made = found.schedules[0].machine
    assert found.valid and made[0] == made[1] != made[2]
    with pytest.raises(negsched.InputError, match="column machine: a machine is a whole number"):
        negsched.check(week(), edit_row(path, "Manufacturer", "B", Machine=1.5))


def test_a_moved_job_pauses_overnight_whichever_time_is_typed(saved):
    for times in (
        {"Start": datetime(2027, 1, 4, 11), "End": None},
        {"Start": None, "End": datetime(2027, 1, 5, 9)},
    ):
        path = edit_row(saved("xlsx", week_deal()), "Manufacturer", "B", **times)
        edit_row(path, "Distributor", "B", Start=datetime(2027, 1, 5, 9), End=None)
        found = negsched.check(week(), path)
        assert (found.violations, found.schedules[0].start[1], found.manufacturer_cost) == ([], 3, 51)
    edit_row(path, "Manufacturer", "B", Start=datetime(2027, 1, 4, 13), End=None)
    assert "outside its working hours" in negsched.check(week(), path).violations[0]


def test_the_workbook_lists_each_machines_days(saved):
    def hour(count):
        return timedelta(hours=count)

    monday, tuesday = datetime(2027, 1, 4), datetime(2027, 1, 5)
    assert list(openpyxl.load_workbook(saved("xlsx", week_deal()))["Dispatch"].values)[1:] == [
        ("Manufacturer", 1, monday, "C", hour(8), hour(12), "unfinished"),
        ("Manufacturer", 1, tuesday, "C", hour(8), hour(9), "continued"),
        ("Manufacturer", 2, monday, "A", hour(8), hour(9), None),
        ("Manufacturer", 2, monday, "B", hour(9), hour(11), None),
        ("Distributor", 1, monday, "A", hour(9), hour(10), None),
        ("Distributor", 1, monday, "B", hour(11), hour(12), None),
        ("Distributor", 1, tuesday, "C", hour(10), hour(12), None),
    ]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("book", [three_jobs(), week()], ids=["format 1", "format 2"])
def test_extra_columns_never_pass_for_the_plans(saved, form, book):
    names = ("Machine", "manufacturer_machine", "Country", "Time zone", "release_time", "due_date", "Weight")
    book = book._replaced(extra=dict.fromkeys(names, ("x", "y", "z")))
    found = negsched.check(book, saved(form, shop_result(book)))
    assert (found.violations, found.notes) == ([], [])


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("zone", [BERLIN, Nameless("Europe/Berlin")], ids=["named", "nameless"])
@pytest.mark.parametrize(
    ("start", "last"),
    [
        (datetime(2027, 3, 27, 22), "2027-03-28 06:00:00+02:00"),
        (datetime(2027, 10, 30, 22), "2027-10-31 04:00:00+01:00"),
    ],
)
def test_a_plan_keeps_its_times_through_a_change_of_clocks(saved, form, zone, start, last):
    book = three_jobs(start=start.replace(tzinfo=zone), time_unit="hours")
    path = saved(form, deal(book))
    assert read_plan(path).format == 2
    for each in (
        book,
        three_jobs(),
        three_jobs(start=book.calendar.start.astimezone(UTC), time_unit="hours"),
    ):
        found = negsched.check(each, path)
        assert (found.violations, found.notes, found.cost, found.saving) == ([], [], 13, 27)
    if form == "csv":
        assert read_rows(path)[1]["distributor_end_date"] == last


@pytest.mark.parametrize("form", FORMS)
def test_a_zone_without_a_change_of_clocks_is_saved_in_format_1(saved, form):
    plan = read_plan(
        saved(form, deal(three_jobs(start=datetime(2027, 1, 4, tzinfo=BERLIN), time_unit="hours")))
    )
    assert (plan.format, plan.calendar.start.tzinfo) == (1, BERLIN)


def test_a_due_date_is_the_day_that_was_meant_and_money_has_its_currency(saved):
    book = three_jobs(
        start=datetime(2027, 3, 19, 15), time_unit="hours", currency="€", manufacturer_rate="0.25"
    )
    assert [row["due_date"] for row in read_rows(saved("csv", deal(book)))][:2] == [
        "2027-03-19",
        "2027-03-19 22:00:00",
    ]
    assert read_rows(saved("csv", deal(book)))[0]["currency"] == "€"
    sheets = openpyxl.load_workbook(saved("xlsx", deal(book)))
    due = sheets["Distributor"]["F3"]
    assert (due.value.date(), due.number_format) == (date(2027, 3, 19), "yyyy-mm-dd")
    formats = {row[0].value: row[1].number_format for row in sheets["Settlement"]}
    assert formats["Total"] == formats["Saving"] == '"€"#,##0.00' != formats["Manufacturer rate"]
    for form in FORMS:
        assert negsched.check(book, saved(form, deal(book))).notes == []
        assert (
            "due date was 2027-03-"
            in negsched.check(book._replaced(due=[33, 7, 5]), saved(form, deal(book))).notes[0]
        )


@pytest.mark.parametrize("form", FORMS)
def test_text_too_long_for_a_cell_is_marked_and_found_again(saved, form):
    hours = "; ".join(["24/7", *["2020 Jan 01 off"] * 30])
    shop = negsched.Shop(distributors={f"{number} " * 400: {"hours": hours} for number in range(30)})
    names = ["x" * 140_000 + "1", "x" * 140_000 + "2", "😀" * 20_000]
    book = three_jobs(shop=shop, transport_lag=[0, 1, 0])._replaced(job=names)
    path = saved(form, deal(book))
    found = negsched.check(book, path)
    assert (found.violations, found.notes) == ([], [])
    if form == "xlsx":
        sheets = openpyxl.load_workbook(path)
        assert all(len(cell.value.encode("utf-16-le")) <= 2 * 32_767 for cell in sheets["Manufacturer"]["A"])
        assert "32,767 characters is cut" in list(sheets["Settlement"].values)[-1][0]


@pytest.mark.parametrize("form", FORMS)
def test_a_baseline_rule_other_than_the_books_is_saved(saved, form):
    assert read_plan(saved(form, week_deal(week(baseline="own")))).settings["baseline_rule"] == "listed"

"""Whatever a file says of a column's unit is understood, or asked about."""

import json

import pytest

from tests.files.orders.books import (
    DUE,
    HOURS,
    MADE,
    SHIPPED,
    STARTED,
    WEIGHT,
    asked,
    assert_reads,
    assert_settled,
    rows,
    saved,
    times,
)
from tests.files.orders.files import notes, read, refusal, workbook

MINUTES = times(MADE, 60)
BOTH_IN_MINUTES = rows(made=("Production", MINUTES), shipped=("Shipping", times(SHIPPED, 60)))
PIECES = [2, 4, 8, 5, 10, 3]
PER_PIECE = [whole / pieces for whole, pieces in zip(MINUTES, PIECES, strict=True)]


def formatted(content, column, number_format):
    return workbook({f"{column}{row}": number_format for row in range(2, 8)}, Orders=content)


@pytest.mark.parametrize(
    "header",
    [
        "Fertigungszeit Minuten",
        "Production (minuti)",
        "Production (perc)",
        "Production (мин.)",
        "生产时间/分钟",
        "ProdTimeMin",
    ],
)
def test_a_header_names_minutes_in_any_language(header):
    assert_reads(rows(made=(header, MINUTES)))


@pytest.mark.parametrize("header", ["Fällig in Tagen", "Échéance (jours)", "交期(天)", "Days until due"])
def test_due_dates_in_days(header):
    assert_reads(rows(due=header), due=times(DUE, 24))


@pytest.mark.parametrize(
    "header",
    [
        "Daily penalty",
        "Tagesstrafe",
        "每日罚金",
        "Penalty (per 24 hours)",
        "Penalty (SEK/dag)",
        "Penalty each day",
    ],
)
def test_a_penalty_by_the_day(header):
    assert_reads(rows(weight=(header, times(WEIGHT, 24))))


@pytest.mark.parametrize(
    "header",
    [
        "Production (')",
        "Production (1/100 h)",
        "Production (15 min)",
        "Production (workdays)",
        "Production (xyzzy)",
    ],
)
def test_a_word_that_is_not_understood_is_asked_about(header):
    error = asked(rows(made=header))
    assert header in str(error)
    assert "--unit manufacturer_time=" in str(error)
    assert_reads(rows(made=header), {"units": {"manufacturer_time": "hours"}, **HOURS})


def test_working_days_take_their_length_from_the_user():
    assert_settled(rows(made="Production (Arbeitstage)"), "8h", made=times(MADE, 8))


@pytest.mark.parametrize(
    "header",
    [
        "Penalty (%)",
        "Penalty (k€)",
        "Penalty (per order)",
        "Penalty (min)",
        "Gewicht (kg)",
        "Priority (1 = high)",
    ],
)
def test_a_weight_that_may_be_something_else(header):
    assert_settled(rows(weight=header), "plain")


@pytest.mark.parametrize("header", ["Due week", "Due (business days)"])
def test_a_due_date_of_no_fixed_length(header):
    assert header in str(asked(rows(due=header), STARTED))


@pytest.mark.parametrize(("unit", "mark"), [("h.mm", "."), ("Std,Min", ","), ("HHMM", ""), ("时:分", ":")])
def test_hours_and_minutes(unit, mark):
    assert_reads(rows(made=(f"Production ({unit})", [f"{int(x)}{mark}{int(x % 1 * 60):02}" for x in MADE])))


def test_vulgar_fractions():
    assert_reads(rows(made=("Production (h)", ["3½", "2", "7", "1 1/4", "4 ½", "6"])))


@pytest.mark.parametrize("header", ["Unit", "Zeiteinheit", "Jednostka", "Measured in", ""])
def test_a_column_gives_each_row_its_unit(header):
    mixed = [MINUTES[row] if row % 2 else MADE[row] for row in range(6)]
    content = rows(made=("Production", mixed))
    for row, unit in zip(content, [header, *["h", "min"] * 3], strict=True):
        row.insert(2, unit)
    assert_reads(content)


@pytest.mark.parametrize("cells", [["S", "M"] * 3, ["Day"] * 6, ["H", "M"] * 3])
def test_sizes_and_shifts_are_no_units(cells):
    assert_reads(rows(("Kind", cells), made="Production"))


@pytest.mark.parametrize(
    "header", ["Production (min/pc)", "Production time per unit (min)", "单件加工时间(分钟)"]
)
def test_a_time_per_piece_is_multiplied(header):
    assert_reads(rows(("Qty", PIECES), made=(header, PER_PIECE)))


def test_a_cycle_time_may_be_per_piece():
    assert_settled(rows(("Qty", PIECES), made=("Cycle time (min)", PER_PIECE)), "minutes/piece")


def test_the_user_names_a_quantity_that_is_not_recognised():
    assert_settled(rows(("Loaves", PIECES), made=("Production (min/pc)", PER_PIECE)), 6)


@pytest.mark.parametrize("number_format", ['0" min"', '0"分钟"', r"0\ \m\i\n", '[$-407]0" Min."'])
def test_a_number_format_names_the_unit(number_format):
    assert_reads(formatted(rows(made=("Production", MINUTES)), "B", number_format))


@pytest.mark.parametrize("number_format", ['h"时"mm"分"', "[mm]", '[h]"h"mm'])
def test_a_clock_format_holds_days(number_format):
    assert_reads(formatted(rows(made=("Production", [hours / 24 for hours in MADE])), "B", number_format))


@pytest.mark.parametrize("number_format", ['0" km"', '"$"0.00'])
def test_a_number_format_that_is_no_time(number_format):
    assert "not a time" in str(asked(formatted(rows(shipped="Shipping"), "C", number_format)))


@pytest.mark.parametrize(("above", "cells"), [(True, "B1:C1"), (False, "B2:C2")])
def test_a_merged_cell_speaks_for_both_columns(above, cells):
    content = list(BOTH_IN_MINUTES)
    content.insert(0 if above else 1, [None, "Minuten"])
    assert_reads(workbook(prepare=lambda book: book["Orders"].merge_cells(cells), Orders=content))


@pytest.mark.parametrize("remark", ["All times in minutes", "单位：分钟"])
def test_a_title_or_a_footnote_gives_the_unit(remark):
    assert_reads([[remark], *BOTH_IN_MINUTES])
    assert_reads([*BOTH_IN_MINUTES, [], [remark]])


@pytest.mark.parametrize("title", ["Open orders (minutes)", "Both stages are in minutes"])
def test_a_title_that_may_give_the_unit_is_asked_about(title):
    assert [each.field for each in asked([[title], *BOTH_IN_MINUTES]).questions] == [
        "manufacturer_time",
        "distributor_time",
    ]


@pytest.mark.parametrize("title", ["Orders for 7 days", "Last minute changes", "Day shift, week 15"])
def test_other_titles_change_nothing(title):
    assert_reads([[title], *rows(made="Production", shipped="Shipping")])


def test_a_unit_beside_the_jobs_of_a_json_object():
    header, *jobs = BOTH_IN_MINUTES
    content = json.dumps({"unit": "minutes", "data": [dict(zip(header, job, strict=True)) for job in jobs]})
    assert_reads(content)


@pytest.mark.parametrize(
    ("spelling", "currency"),
    [("SEK {}", "SEK"), ("{},00 €", "€"), ("CHF {}.-", "CHF"), ("{} Ft", "Ft"), ("{}元", "元")],
)
def test_the_currency_reaches_the_book(spelling, currency):
    assert assert_reads(rows(weight=("Penalty", map(spelling.format, WEIGHT)))).currency == currency


def test_the_currency_of_a_header_or_a_format():
    assert assert_reads(rows(weight="Late fee (£/h)")).currency == "£"
    assert assert_reads(formatted(rows(), "E", "[$€-407] 0.00")).currency == "€"
    assert assert_reads(rows(weight="Weight")).currency is None


def test_sek_is_seconds_in_a_column_of_times():
    assert_reads(rows(made=("Fertigungszeit (Sek.)", times(MADE, 3_600))))


def test_two_currencies_are_refused():
    assert "one currency" in refusal(saved(rows(weight=("Penalty", ["€2", "$5", "€1", "€3", "€2", "€4"]))))


def test_a_quantity_beside_times_per_order_is_pointed_out():
    assert "not multiplied by 'Menge'" in notes(read(saved(rows(("Menge", PIECES)))))


@pytest.mark.parametrize(("header", "cell"), [("Penalty basis", "daily"), ("Per", "day"), ("Terms", "€/day")])
def test_a_column_gives_each_penalty_its_period(header, cell):
    assert_reads(rows((header, [cell] * 6), weight=("Penalty", times(WEIGHT, 24))))


@pytest.mark.parametrize(
    ("header", "cells"), [("Unit", ["pcs", "kg"] * 3), ("Frequency", ["daily"] * 6), ("Week", [15] * 6)]
)
def test_other_columns_raise_no_question_and_no_note(header, cells):
    assert len(assert_reads(rows((header, cells))).notes) == 1


def test_two_header_rows_in_german():
    top = ["Auftrag", "Dauer in Minuten", "", "Termin (h)", "Strafe"]
    assert_reads([top, ["", "Fertigung", "Versand"], *BOTH_IN_MINUTES[1:]])


def test_two_header_rows_from_pandas():
    units = ["Unnamed: 0_level_1", "min", "min", "h", "Unnamed: 4_level_1"]
    assert_reads([BOTH_IN_MINUTES[0], units, *BOTH_IN_MINUTES[1:]])


def test_an_accountant_writes_zero_as_a_dash():
    assert_reads(rows(weight=("Penalty", [" $-  ", *WEIGHT[1:]])), weight=[0, *WEIGHT[1:]])


def test_metres_of_goods_are_no_minutes():
    assert_reads(rows(("Qty", PIECES), ("Unit", ["m"] * 6), made="Production", shipped="Shipping"))

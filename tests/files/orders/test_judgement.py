"""The wrong column, and rows that are no jobs."""

import random

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from tests.files.orders.books import MADE, SHIPPED, WEIGHT, asked, assert_reads, assert_settled, rows, saved
from tests.files.orders.files import notes, read, refusal, workbook

HEADER, *JOBS = rows()
FARES = [40, 95, 12, 61, 33, 70]
GONE = ["W-399", 8, 4, 12, 5]


def summed(label, jobs, others=sum):
    _, made, shipped, due, weight = zip(*jobs, strict=True)
    return [label, sum(made), sum(shipped), others(due), others(weight)]


@pytest.mark.parametrize(
    "header", ["Shipping ($)", "Versand (€)", "Dist. (km)", "Transport (t)", "配送（公里）"]
)
def test_money_distance_and_mass_are_never_times(header):
    assert_settled(rows(("Van (h)", SHIPPED), shipped=(header, FARES)), 6)
    assert_reads(rows((header, FARES), shipped="Delivery time (h)"))


@pytest.mark.parametrize("header", ["Set-up (h)", "Rüstzeit (h)", "Ställtid", "Время наладки"])
def test_a_set_up_time_is_asked_about(header):
    assert_settled(rows((header, [1] * 6)), "2+6", made=[hours + 1 for hours in MADE])
    assert_settled(rows((header, [1] * 6)), 2)


@pytest.mark.parametrize("header", ["Loading (min)", "Earliest start", "Material ready", "Rank"])
def test_a_column_that_may_matter_is_pointed_out(header):
    content = [row[:4] + row[5:] for row in rows((header, FARES))]
    assert f"The plan ignores '{header}'" in notes(assert_reads(content, weight=[1] * 6))


@pytest.mark.parametrize("header", ["Liquidated damages", "Cost of delay", "Штраф"])
def test_a_penalty_is_not_left_out_in_silence(header):
    assert_settled(rows(weight=header), 5)
    assert_settled(rows(weight=header), None, weight=[1] * 6)


def test_a_heavy_weight_beside_a_priority_may_be_a_mass():
    assert_settled(rows(("Priority", WEIGHT), weight=("Weight", FARES)), 6)


def test_a_rank_is_turned_round_on_request():
    assert_settled(rows(weight=("Priority", [2, 6, 1, 3, 5, 4])), "rank", weight=[5, 1, 6, 4, 2, 3])
    assert "most urgent" in str(asked([*rows(weight="Priority"), [], ["Priority: 1 = most urgent"]]))


@pytest.mark.parametrize("label", ["Gesamtergebnis", "합계", "Week 15", "", "W-900"])
@pytest.mark.parametrize("others", [sum, max])
def test_a_total_under_any_label(label, others):
    assert_reads([HEADER, *JOBS, summed(label, JOBS, others)])
    assert_reads([HEADER, summed(label, JOBS, others), *JOBS])


@pytest.mark.parametrize("labels", [("North", "South"), ("Line 1", "Line 2"), ("", "")])
@pytest.mark.parametrize("size", [1, 2, 3])
def test_subtotals_above_or_below_their_groups(labels, size):
    first, second = JOBS[:size], JOBS[size:]
    heads = [summed(label, jobs, max) for label, jobs in zip(labels, (first, second), strict=True)]
    assert_reads([HEADER, heads[0], *first, heads[1], *second])
    assert_reads([HEADER, *first, heads[0], *second, heads[1], summed("Overall", JOBS)])


def test_subtotals_that_are_named_like_jobs():
    assert_reads(
        [HEADER, summed("W-100", JOBS[:3], max), *JOBS[:3], summed("W-200", JOBS[3:], max), *JOBS[3:]]
    )


def test_headings_and_statistics():
    assert_reads([HEADER, ["North"], *JOBS[:3], ["South"], *JOBS[3:], ["Max", 7, 5.5, 34, 5], ["EOF"]])


@pytest.mark.parametrize("seed", range(4))
def test_a_sum_by_chance_is_a_job(seed):
    draw = random.Random(seed)
    for _ in range(40):
        names = [
            draw.choice([f"SO-{row}7", f"{row}01", "Oak" + "s" * row]) for row in range(draw.randint(3, 12))
        ]
        jobs = [
            [name, *draw.choices(range(4), k=2), draw.randint(1, 20), draw.randint(1, 3)] for name in names
        ]
        assert list(read(saved([HEADER, *jobs])).job) == names


@pytest.mark.parametrize(
    ("header", "gone", "usual"),
    [("Status", "Cancelled by customer", "Open"), ("状態", "キャンセル", "受注"), ("IsCancelled", "1", "0")],
)
def test_a_cancelled_order_is_skipped(header, gone, usual):
    assert "row 8 (cancelled)" in notes(assert_reads([*rows((header, [usual] * 6)), [*GONE, gone]]))


@pytest.mark.parametrize(
    ("header", "mark"), [("Notes", "cancelled?"), ("Active", "No"), ("Status", "Shipped")]
)
def test_a_row_that_may_need_no_plan_is_pointed_out(header, mark):
    assert "Took row 3 for a job" in notes(assert_reads(rows((header, ["", mark, "", "", "", ""]))))


def test_struck_and_hidden_rows():
    def prepare(book):
        book["Orders"]["A8"].font = Font(strike=True)
        book["Orders"].row_dimensions[3].hidden = True

    said = notes(assert_reads(workbook(prepare=prepare, Orders=[*rows(), GONE])))
    assert "row 8 (struck through)" in said
    assert "row 3 for a job: hidden" in said


def test_text_that_is_struck_through_inside_a_cell():
    def struck(text):
        return TextBlock(InlineFont(strike=True), text)

    content = [*rows(), [CellRichText(struck("W-399")), *GONE[1:]]]
    content[2][1] = CellRichText(struck("9"), "2")
    assert_reads(workbook(Orders=content))


def test_remarks_without_names_or_without_jobs():
    assert len(read(saved([*rows(), ["EOF"]]), columns={"job": None})) == 6
    assert "no jobs" in refusal(saved([HEADER, ["Nothing is open this week"]]))


def test_a_pivot_table():
    assert_reads([["Row Labels", *(f"Sum of {header}" for header in HEADER[1:])], *JOBS, summed("All", JOBS)])


def test_a_total_that_sums_only_some_columns():
    total = summed("All", JOBS)
    assert_reads([HEADER, *JOBS, ["All", 24, *total[2:]]])
    assert "Took row 8 for a job" in notes(read(saved([HEADER, *JOBS, [*total[:2], 5.5, 34, 5]])))

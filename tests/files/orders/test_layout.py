"""Headers, the column mapping, and rows that are not jobs."""

import pytest

from negsched.files.orders import read_firm
from tests.files.orders.files import HEADER, jobs, notes, read, refusal, table

TWO = ["A,1,2,30,4", "B,5,6,70,8"]
TWO_JOBS = [("A", 1, 2, 30, 4), ("B", 5, 6, 70, 8)]


@pytest.mark.parametrize(
    "header",
    [
        "JOB ID,ManufacturerTime,distributor-time,DUE DATE,Weight",
        "Order #,Manufacturer's time,Time (distributor),Deadline,Penalty ($/h)",
        "Name,Mfg hours,Delivery hours,Due in hours,Priority",
        "Task,Processing time,Delivery time,Delivery date,Late fee per hour",
        "job,manufacturer_time_h,distributor_time_h,due_h,weight",
        "j,a,b,d,w",
        "j,p_j^u,p_j^d,d_j,ω_j",
        "订单号,生产时间（小时）,配送时间/小时,交货日期,惩罚系数",
        "Auftrag,Produktionszeit (Std.),Versandzeit,Fälligkeit,Gewicht",
        "Job,Manufacturer,Distributor,Due,Weight\n,time,time,,",
        "Job,Production,Distribution,Due,Weight\n,h,h,h,-",
    ],
)
def test_everyday_headers(header):
    assert jobs(read(table(*TWO, header=header))) == TWO_JOBS


def test_job_and_weight_are_optional():
    book = read("due,distributor_time,manufacturer_time\n3,2,1")
    assert jobs(book) == [("J1", 1, 2, 3, 1)]
    assert "No weights" in notes(book)


def test_a_surer_header_wins_and_the_other_travels_along():
    book = read(
        table("A,1,2,3,4,SO-1,Acme,high,x,y", header=f"{HEADER},Order,Manufacturer,Priority,Note,Note")
    )
    assert jobs(book) == [("A", 1, 2, 3, 4)]
    assert list(book.extra.values()) == [("SO-1",), ("Acme",), ("high",), ("x",), ("y",)]


@pytest.mark.parametrize("rival", ["Deadline", "Due date", "Delivery date", "due"])
def test_two_due_columns_need_a_choice(rival):
    text = table("A,1,2,3,4,9", header=f"{HEADER},{rival}")
    message = refusal(text)
    assert f"'due' (column 4) and '{rival}' (column 6)" in message
    assert "--column due=" in message
    assert read(text, columns={"due": 6}).due == read(text, columns={"due": "F"}).due == (9,)


def test_loose_headers_count_only_if_their_cells_fit():
    header = "Product,a,b,d,Priority"
    assert jobs(read(table(*TWO, header=header))) == TWO_JOBS
    book = read(table("Nails,1,2,3,high", "Nails,1,2,3,low", header=header))
    assert (book.job, book.weight, list(book.extra)) == (("J1", "J2"), (1, 1), ["Product", "Priority"])
    assert "'Priority' is not taken for weight" in notes(book)


def test_a_jobs_number_comes_before_its_name():
    assert read(table("Nails,07,1,2,3", header="Job name,Job ID,a,b,d")).job == ("07",)


def test_a_mass_is_not_taken_for_a_penalty():
    text = table(*TWO, header="job,a,b,due,Weight (kg)")
    assert "--column weight=" in refusal(text)
    assert read(text, columns={"weight": None}).weight == (1, 1)
    assert read(text, columns={"weight": "weight (kg)"}).weight == (4, 8)


def test_missing_columns_are_named_with_what_was_found():
    text = table(*TWO, header="Title\njob,Oven (min),Van,due,weight")
    assert "row 2: missing columns manufacturer_time, distributor_time; found 'job', 'Oven (min)'" in refusal(
        text
    )
    book = read(text, columns={"manufacturer": "oven (min)", "distributor_time": "Van"}, time_unit="seconds")
    assert (book.manufacturer_time, book.distributor_time) == ((60, 300), (2, 6))


@pytest.mark.parametrize("header", [[], ["Q,R,S,T,U"]])
def test_columns_by_number_need_no_header(header):
    columns = {name: number for number, name in enumerate(HEADER.split(","), 1)}
    assert jobs(read("\n".join(header + TWO), columns=columns)) == TWO_JOBS


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"due": "Ship by"}, "no such column"),
        ({"weight": 17}, "no such column"),
        ({"colour": "due"}, "not one of the fields"),
        ({"due": ""}, "needs a header"),
        ({"due": "weight", "weight": "weight"}, "both"),
    ],
)
def test_a_bad_mapping_is_refused(columns, cause):
    assert cause in refusal(table(*TWO), columns=columns)


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("Total,6,8,,", "totals"),
        ("TOTAL:,6,8,100,12", "totals"),
        ("Grand total (2 jobs),99,99,,", "totals"),
        ("合计,6,8,,12", "totals"),
        ("Total,,,100,12", "totals"),
        ("Total,6.01,8,100,12", "totals"),
        ("Average,3,4,50,6", "totals"),
        (",6,8,,", "totals"),
        (",6,8,100,12", "totals"),
        ("Yhteensä,6,8,,", "totals"),
        ("Printed on Monday by planning,,,,", "remark"),
        ("# checked twice", "remark"),
        (HEADER, "header again"),
    ],
)
def test_rows_that_are_no_jobs_are_skipped_and_said(row, reason):
    book = read(table(*TWO, row))
    assert jobs(book) == TWO_JOBS
    assert f"row 4 ({reason})" in notes(book)


def test_subtotals_are_skipped():
    book = read(table(TWO[0], "Subtotal,1,2,30,4", "", TWO[1], "Subtotal,5,6,70,8", "Total,6,8,100,12"))
    assert jobs(book) == TWO_JOBS


@pytest.mark.parametrize("row", ["Total,3,3,9,1", "Total Energies,3,3,9,1", "C,6,8,100,12", "Summit,6,8,9,1"])
def test_a_job_is_not_mistaken_for_a_total(row):
    assert read(table(*TWO, row)).job == ("A", "B", row.split(",")[0])


@pytest.mark.parametrize(
    ("rows", "kept"),
    [
        ([HEADER, *TWO, "Total,3,3,9,1"], ["Total"]),
        ([HEADER, *TWO, "Total Energies,3,3,9,1"], ["Total Energies"]),
        ([HEADER, *TWO, "Total,3,3,,"], []),
        ([HEADER, *TWO, "Total,6,8,100,12"], []),
        (["job,manufacturer_time", "A,1", "B,5", "Total Energies,3"], ["Total Energies"]),
        (["job,manufacturer_time", "A,1", "B,5", "Total Monday,6"], []),
        (["job,manufacturer_time", "A,1", "B,5", "Grand total,7"], []),
    ],
)
def test_the_manufacturer_alone_tells_a_job_from_a_total(rows, kept, tmp_path):
    path = tmp_path / "orders.csv"
    path.write_text("\n".join(rows))
    assert list(read_firm(path, "manufacturer").job) == ["A", "B", *kept]


@pytest.mark.parametrize("row", ["C,,,,", "C", "C,1,1,,1", ",1,1,1,1", "C,n/a,n/a,n/a,n/a"])
def test_an_unfinished_job_is_never_skipped(row):
    assert "row 4, column" in refusal(table(*TWO, row))


def test_all_bad_cells_come_at_once():
    lines = refusal(table("A,x,2,3,4", "", "B,1,-2,NaN,4", "A,1,2,3,-1")).splitlines()
    assert lines == [
        "book: 5 problems",
        "  row 2, column 'manufacturer_time': 'x' is not a number",
        "  row 4, column 'distributor_time': '-2' is negative",
        "  row 4, column 'due': 'NaN' is not a number",
        "  row 5, column 'job': the job name 'A' repeats row 2; names must be unique",
        "  row 5, column 'weight': '-1' is negative",
    ]


def test_bad_cells_stop_at_a_screenful_and_cannot_drive_the_terminal():
    message = refusal(table(*(f"J{row},\x1b[2J{'x' * 500},2,3,4" for row in range(500))))
    assert message.endswith("... and 480 more")
    assert len(message) < 22 * 120
    assert "\x1b" not in message

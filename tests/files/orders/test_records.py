"""JSON, data frames and Python's own containers."""

import json
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import negsched
from tests.files.orders.files import DATED, FIELDS, jobs, notes, read, refusal

ROWS = [("007", 1.5, 2, 3, 4), ("B", 5, 6.125, 7, 8)]
RECORDS = [dict(zip(FIELDS, row, strict=True)) for row in ROWS]
COLUMNS = {name: [record[name] for record in RECORDS] for name in FIELDS}
SHAPES = [RECORDS, COLUMNS, {"jobs": RECORDS}, {"format": 1, "jobs": COLUMNS}, [FIELDS, *ROWS]]


@pytest.mark.parametrize("content", [*SHAPES, pd.DataFrame(COLUMNS).to_dict()])
def test_every_shape_reads_as_json_and_as_python(content):
    assert jobs(read(json.dumps(content))) == jobs(negsched.read(content)) == ROWS


def test_json_lines():
    assert jobs(read("\n".join(map(json.dumps, RECORDS)))) == ROWS


@pytest.mark.parametrize("content", [{"jobs": RECORDS}, COLUMNS])
def test_rates_are_exact_and_unknown_keys_are_said(content):
    book = read(json.dumps(content | {"manufacturer_rate": 0.1, "distributor_rate": 0, "rtae": 2}))
    assert (book.manufacturer_rate, book.distributor_rate) == (Fraction(1, 10), 0)
    assert "Ignored the keys 'rtae'" in notes(book)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ({"format": 3, "jobs": RECORDS}, "reads format 2"),
        ({"format": 3, "tasks": {"new": "shape"}}, "reads format 2"),
        ({"jobs": RECORDS, "manufacturer_rate": -1}, "negative"),
        ({"jobs": RECORDS, "distributor_rate": [1]}, "not a number"),
        ({"jobs": RECORDS, "time_unit": "eons"}, "time_unit"),
        ({"jobs": []}, "no jobs"),
        ([], "no jobs"),
        ({}, "no jobs"),
        ([{}], "no jobs"),
        ([RECORDS[0], 5], "row 2"),
        ([RECORDS[0], {"job": "B"}], "row 2, column 'due': a number is missing"),
        (COLUMNS | {"due": [1]}, "'due' has 1 values"),
        (COLUMNS | {"due": [1, float("nan")]}, "NaN"),
        (COLUMNS | {"due": [1, True]}, "row 2, column 'due': 'TRUE' is not a number"),
        (COLUMNS | {"due": [1, [2]]}, "row 2, column 'due'"),
        ('{"jobs": [{"a": 1,}]}', "no comma after"),
        ('[{"a": 1, "a": 2}]', "'a' twice"),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
    ],
)
def test_bad_json(content, cause):
    message = refusal(content if isinstance(content, str) else json.dumps(content))
    assert message.startswith("book: ")
    assert cause in message


def test_a_files_own_unit_is_not_overridden():
    assert "--time-unit" in refusal(json.dumps({"jobs": RECORDS, "time_unit": "days"}), time_unit="hours")


def test_frames_with_any_index_and_structured_arrays():
    frame = pd.DataFrame(COLUMNS)
    named = frame.set_index("job")
    for source in (
        frame,
        named,
        named.rename_axis(None),
        frame.convert_dtypes(),
        frame.to_records(index=False),
    ):
        assert jobs(negsched.read(source)) == ROWS


def test_frames_with_narrow_floats_durations_and_dates():
    frame = pd.DataFrame(
        {
            "Production time": pd.to_timedelta(["20min", "26h"]),
            "Shipping time": np.array([0.1, 2], np.float32),
            "Due": pd.to_datetime(["2027-01-13", "2027-01-14"]),
            "Customer": ["Acme", None],
        }
    )
    book = negsched.read(frame, **DATED)
    assert jobs(book) == [("J1", Fraction(1, 3), Fraction(1, 10), 16, 1), ("J2", 26, 2, 40, 1)]
    assert book.extra == {"Customer": ("Acme", "")}
    frame["Due"] = pd.to_datetime(["2027-01-13 18:00", "2027-01-14 00:00"])
    assert negsched.read(frame, **DATED).due == (10, 16)


@pytest.mark.parametrize("gap", [np.nan, None, pd.NA, pd.NaT])
def test_a_gap_in_a_frame_is_located(gap):
    with pytest.raises(negsched.InputError, match="the data frame: row 2, column 'due'"):
        negsched.read(pd.DataFrame(COLUMNS | {"due": [1, gap]}))


@pytest.mark.parametrize("source", [None, 5, b"bytes", "a,b\n1,2", "no such file.csv", "."])
def test_what_is_no_source_is_an_input_error(source):
    with pytest.raises(negsched.InputError):
        negsched.read(source)


def test_reading_imports_nothing_heavy():
    script = f"import sys, negsched; negsched.read({COLUMNS!r}); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert not {"pandas", "openpyxl", "numba"} & set(modules.stdout.split())

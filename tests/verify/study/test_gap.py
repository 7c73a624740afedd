import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from negsched import InputError, PaperSettings, solve
from negsched.cli import main
from negsched.verify import gap_study, read_study
from negsched.verify.enumeration import optimal_cost
from negsched.verify.study.books import gather
from negsched.verify.study.local import share_out
from negsched.verify.study.statistics import split_gap
from tests.books import small_book
from tests.verify.study.support import HEURISTICS, ROOT, rows_of

BOOK = "job,manufacturer_time,distributor_time,due\nA,1,3,7\nB,2,1,4\n"


def test_a_study_measures_each_methods_own_proposal():
    books = {f"book {seed}": small_book(seed, jobs=5) for seed in (0, 4, 5)}
    study = gap_study(
        books, ["cce-published", "gga-published+xi=0"], runs=2, seed=5, iterations=4, causes=True
    )
    for each in study.references:
        assert each.lower_bound <= float(optimal_cost(books[each.instance])) <= each.best_known
        assert each.proved == (each.lower_bound == each.best_known)
    settings = {
        "cce-published": PaperSettings(repairs=()),
        "cce-published+smith+timing": PaperSettings(repairs=("smith", "timing")),
        "gga-published+xi=0": PaperSettings(repairs=(), xi=0),
    }
    for row in (row for row in study.rows if row.method in settings):
        options = {"settings": settings[row.method], "seed": 4 + row.run, "workers": 1, "time_limit": None}
        proposal = solve(books[row.instance], method=row.method[:3], iterations=4, **options).proposal
        assert (row.status, row.cost) == (("ok", proposal.cost) if proposal else ("infeasible", None))
    assert any(row.status == "infeasible" for row in study.rows)
    assert any(row.cost > row.baseline_cost for row in study.rows if row.cost)
    assert study.ladders[0] == ["cce-published", "cce-published+smith", "cce-published+smith+timing", "cce"]
    compared, (gap, *parts) = split_gap(study.rows, study.ladders[0])
    assert compared > 0
    assert gap == pytest.approx(sum(parts))


def test_the_command_writes_every_format_and_exits_1_after_a_failure(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "one.csv").write_text(BOOK)
    methods = f"search,{HEURISTICS}:earliest_due,{HEURISTICS}:raises"
    outputs = [part for suffix in ("csv", "json", "md", "tex", "html") for part in ("-o", f"out.{suffix}")]
    command = ["gap", ".", "--methods", methods, "--runs", "2", "--time-limit", "600", *outputs]
    assert main(command) == 1
    screen = capfd.readouterr()
    assert "Gap by method" in screen.out
    assert "a heuristic may print" not in screen.out
    assert "2 of the runs failed" in screen.err

    rows = rows_of(tmp_path / "out.csv")
    assert [(row["instance"], row["run"], row["seed"], row["cost"]) for row in rows] == [
        ("one", run, seed, cost) for cost in ("4", "5", "") for run, seed in (("1", "0"), ("2", "1"))
    ]
    assert (rows[2]["reference"], rows[2]["lower_bound"], rows[2]["gap_to_best"]) == ("optimum", "4", "0.25")
    assert json.loads(rows[0]["settings"])["time_limit"] == 600
    assert "numba" in json.loads(rows[0]["versions"])
    assert [row.cost for row in read_study("out.json").rows] == [4, 4, 5, 5, None, None]
    assert (tmp_path / "out.html").read_text("utf-8").count("<svg") == 3
    assert r"25.00\%" in (tmp_path / "out.tex").read_text("utf-8")
    assert "no luck" in (tmp_path / "out.md").read_text("utf-8")
    assert main(command) == 1, "its own outputs in the folder must not be taken for books"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("one.csv --methods annealing", "unknown method 'annealing'"),
        ("one.csv --methods search-published", "unknown method"),
        ("one.csv --methods search,search", "two methods are called search"),
        ("one.csv --methods ,", "at least one method"),
        ("one.csv --methods search+xi=1", "take settings"),
        ("one.csv --methods cce+smith", "every repair already"),
        ("one.csv --methods cce+colour=red", "SETTING=VALUE"),
        ("one.csv --methods cce+xi=-1", "xi must be 0 or more"),
        ("one.csv --methods cce+merge_split=maybe", "on or off"),
        ("one.csv --methods cce --causes", "name a published method"),
        ("one.csv --methods cce --runs 0", "runs must be"),
        ("one.csv --methods cce --runs 9999999", "at most 1,000,000 runs"),
        ("one.csv --methods cce --time-limit nan", "--time-limit must be"),
        ("one.csv --methods cce --threads 3 --workers 2", "do not fit"),
        ("one.csv --methods cce -o out.xls", "must end in"),
        ("one.csv --methods cce -o one.csv", "is an input"),
        (". --methods cce -o one.csv", "is an input"),
        ("one.csv --methods cce --memory lots", "--memory must be a size"),
        ("absent.csv --methods cce", "absent.csv"),
        ("empty --methods cce", "holds no order book"),
        ("--methods cce", "name order books"),
        ("--methods cce --family tight", "both --family and --jobs"),
        ("--methods cce --family odd --jobs 5", "no family 'odd'"),
    ],
)
def test_bad_usage_is_refused_before_anything_is_written(arguments, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "one.csv").write_text(BOOK)
    (tmp_path / "empty").mkdir()
    assert main(["gap", *arguments.split(), "-o", "out.csv"]) == 2
    assert cause in capsys.readouterr().err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["empty", "one.csv"]


def test_books_with_one_name_stay_apart_and_one_file_is_one_book(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("a/week.csv", "b/week.csv", "b/day.csv"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(BOOK)
    assert list(gather(["a", "b", "b/day.csv"])) == ["a/week.csv", "day", "b/week.csv"]


def test_results_of_format_1_still_read_and_later_ones_are_refused(tmp_path):
    sample = ROOT / "tests/verify/study/format_1.json"
    assert [row.method for row in read_study(sample).rows] == ["cce-published", "search"]
    (tmp_path / "later.json").write_text(sample.read_text().replace('"format": 1', '"format": 2'))
    with pytest.raises(InputError, match="later negsched"):
        read_study(tmp_path / "later.json")
    (tmp_path / "other.json").write_text("[]")
    with pytest.raises(InputError, match="not a study"):
        read_study(tmp_path / "other.json")


@given(st.integers(128, 64_000), st.integers(1, 64), st.integers(1, 9))
def test_a_studys_processes_fit_its_memory(megabytes, cores, kinds):
    at_once, idle, share = share_out(megabytes * 2**20, cores, kinds)
    assert 1 <= at_once <= cores
    assert at_once * share + idle * 200 * 2**20 <= megabytes * 2**20
    assert at_once == cores or (at_once + 1) * 320 > megabytes
    assert at_once == 1 or share >= 320 * 2**20

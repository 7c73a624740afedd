"""`generate`, OR-Library's format, and the reading options of the command line."""

import argparse
import io
import json
import shlex
import statistics
from itertools import accumulate
from pathlib import Path

import pytest
from scipy.stats import ks_2samp

import negsched
from negsched.cli import main
from negsched.cli.reading import add_reading_options, reading_options
from negsched.files.generate_shops import SHOP_FAMILIES
from negsched.files.orlib import read_orlib
from negsched.model.instance import COLUMNS
from tests.files.orders.files import SAMPLES, jobs, read

BOOKS = Path(__file__).parents[3] / "benchmarks" / "books"


def draws(family, book):
    """Undo a family's rule, leaving the four uniform draws."""
    load = max(sum(book.manufacturer_time), sum(book.distributor_time))
    bases = {"printed": book.distributor_time, "cumulative": list(accumulate(book.distributor_time))}
    ratios = [due / base for due, base in zip(book.due, bases.get(family, [load] * len(book)), strict=True)]
    return book.manufacturer_time, book.distributor_time, book.weight, ratios


@pytest.mark.parametrize("family", ["printed", "cumulative", "tight", "loose"])
def test_families_are_distributed_like_the_benchmark_books(family):
    ours = draws(family, negsched.generate(family, 3000, 1))
    theirs = draws(family, negsched.read(BOOKS / f"{family}_1000.csv"))
    for own, reference in zip(ours, theirs, strict=True):
        assert ks_2samp(own, reference, method="asymp").pvalue > 0.001
        assert (min(own), max(own)) == pytest.approx((min(reference), max(reference)), abs=0.01)


@pytest.mark.parametrize("family", SHOP_FAMILIES)
def test_shops_are_distributed_like_their_benchmark_books(family):
    def draws(book):
        columns = [getattr(book, name) for name in ("manufacturer_time", "distributor_time", "weight")]
        columns += [book.transport_lag, book.holding_cost, book.fixed_penalty, book.stage]
        columns += [[time / due for time, due in zip(book.release_time, book.due, strict=True)]]
        return [*columns, [cap or 0 for cap in book.penalty_cap]]

    reference = negsched.read(SAMPLES / "shops" / f"{family}_200.csv")
    ours = negsched.generate(family, 200, 1)
    for figure in (max, statistics.mean):  # Due dates come in a few lumps, which a test of ranks mistakes.
        own, theirs = (figure(book.due) / sum(book.manufacturer_time) for book in (ours, reference))
        assert own == pytest.approx(theirs, rel=0.2)
    for own, theirs in zip(draws(ours), draws(reference), strict=True):
        assert ks_2samp(own, theirs, method="asymp").pvalue > 0.001


@pytest.mark.parametrize("family", ["money", "everything", "network"])
def test_a_shop_comes_back_by_its_flags_its_file_or_its_json(family, tmp_path, capsys):
    def whole(book):
        return [getattr(book, name) for name in (*COLUMNS, "shop", "calendar")]

    csv, toml, own = (tmp_path / f"book.{suffix}" for suffix in ("csv", "toml", "json"))
    assert main(["generate", "--family", family, f"-o{csv}", f"-o{own}"]) == 0
    parser = argparse.ArgumentParser()
    add_reading_options(parser)
    flags = parser.parse_args(shlex.split(capsys.readouterr().err.partition(" with ")[2]))
    assert main(["generate", "--family", family, f"-o{toml}"]) == 0
    for book in (
        negsched.read(csv, **reading_options(flags)),
        negsched.read(csv, shop=toml),
        negsched.read(own),
    ):
        assert whole(book) == whole(negsched.generate(family, 20))
    assert json.loads(own.read_text())["format"] == (1 if family == "money" else 2)


def test_a_seed_gives_one_book_for_good():
    assert jobs(negsched.generate("tight", 2, 0)) == [("J1", 85, 43, 65, 8), ("J2", 76, 26, 58, 4)]
    assert jobs(negsched.generate("tight", 2, 1)) != jobs(negsched.generate("tight", 2, 0))


def test_every_output_holds_the_same_book(tmp_path, capsys):
    command = ["generate", "--family", "loose", "--jobs", "7", "--seed", "3"]
    paths = [tmp_path / f"book.{suffix}" for suffix in ("csv", "tsv", "json", "XLSX")]
    assert main([*command, *(f"-o{path}" for path in paths)]) == main(command) == 0
    for book in (*map(negsched.read, paths), read(capsys.readouterr().out)):
        assert jobs(book) == jobs(negsched.generate("loose", 7, 3))
    assert json.loads(paths[2].read_text())["format"] == 1


@pytest.mark.parametrize(
    "flags", ["--jobs 0", "--jobs 100001", "--seed -1", "-o book.pdf", "-o nowhere/book.csv"]
)
def test_a_bad_request_writes_nothing(flags, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["generate", "-o", "good.csv", *flags.split()]) == 2
    assert not list(tmp_path.iterdir())


def test_orlib_lists_times_then_weights_then_due_dates():
    first, second = read_orlib(io.StringIO("1 2 3\n4 5 6 7 8\n9 10 11 12\n"), jobs=2)
    assert jobs(first) == [("J1", 0, 1, 5, 3), ("J2", 0, 2, 6, 4)]
    assert jobs(second) == [("J1", 0, 7, 11, 9), ("J2", 0, 8, 12, 10)]


def test_orlib_files_hold_125_instances_unless_told():
    text = " ".join(map(str, range(750)))
    assert jobs(read(text, orlib=125)) == [("J1", 0, 744, 748, 746), ("J2", 0, 745, 749, 747)]


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("1 2 3", {"orlib": 1}, "--orlib-jobs"),
        ("1 2 3", {"orlib": 0, "orlib_jobs": 1}, "from 1 to 1"),
        ("1 2\nx", {"orlib": 1, "orlib_jobs": 1}, "line 2"),
        ("", {"orlib": 1}, "empty"),
        ("1 2 3\n" * 125, {}, "--orlib"),
    ],
)
def test_bad_orlib_files(text, options, cause):
    with pytest.raises(negsched.InputError, match=cause):
        read(text, **options)


def test_the_flags_reach_the_reader(tmp_path, capsys):
    path = tmp_path / "book.csv"
    path.write_bytes("job;Oven;b;due\nŁódź;1,250;48;02/01/2027\n".encode("cp1250"))
    flags = "--encoding cp1250 --column manufacturer_time=Oven --decimal comma --date-order dmy"
    assert main(["solve", str(path)]) == 2
    assert (
        main(["solve", str(path), "--json", *flags.split(), "--start=2027-01-01", "--time-unit=hours"]) == 0
    )
    (job,) = json.loads(capsys.readouterr().out)["schedule"]
    assert (job["job"], job["tardiness"]) == ("Łódź", 1.25)

import codecs
import math
import re
from xml.etree import ElementTree

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from negsched import NegschedError, save_study
from negsched.report.study import tables
from negsched.report.study.document import SummaryTable
from negsched.report.study.families import by_family, family_of
from negsched.report.study.markup import latex
from negsched.verify.study.statistics import compare_methods, median_curve, split_gap
from tests.verify.study.support import made_up_study, rows_of


def test_an_unproved_book_is_measured_against_both_cost_and_bound():
    study = made_up_study({("b", "m"): [100, 150, None]}, {"b": (120, 80)})
    assert [(row.gap_to_best, row.gap_to_bound, row.optimal) for row in study.rows] == [
        (0, 0.25, None),
        (0.5, 0.875, False),
        (None, None, False),
    ]
    assert {row.reference for row in study.rows} == {"best known and bound"}


def test_only_an_exact_match_is_optimal():
    big = 10**18
    study = made_up_study({("b", "m"): [big, big + 1]}, {"b": (big + 5, big)})
    assert [(row.reference, row.optimal) for row in study.rows] == [("optimum", True), ("optimum", False)]


def test_a_cost_below_the_bound_is_a_fault_and_not_a_negative_gap():
    with pytest.raises(NegschedError, match="exceeds the cost 99"):
        made_up_study({("b", "m"): [99]}, {"b": (100, 100)})


def test_a_gap_to_zero_is_left_out_and_said_so():
    study = made_up_study({("b", "m"): [0, 3]}, {"b": (0, 0)})
    assert [row.gap_to_best for row in study.rows] == [0, None]
    assert "reference of 0 (1 run)" in tables.overview(study).text


def test_the_summaries_by_hand():
    study = made_up_study({("b", "m"): [100, 110, 120, None]}, {"b": (100, 100)})
    assert tables.by_method(study).rows == [["m", "3/4", "0%", "10.00%", "10.00%", "1.00", "25%"]]
    assert tables.by_book(study).rows[0][2:7] == ["3/4", "100", "110.0", "10", "optimum"]


def test_the_paired_test_counts_books_and_corrects_for_many_tests():
    books = {f"b{number}": number for number in range(1, 8)}
    costs = {}
    for book, number in books.items():
        costs |= {(book, "good"): [100] * 3, (book, "same"): [100] * 3, (book, "bad"): [100 + number] * 3}
    same, bad, _ = compare_methods(made_up_study(costs, dict.fromkeys(books, (100, 100))))
    assert (same.pairs, same.wins, same.losses, same.p_value) == (7, 0, 0, 1)
    assert (bad.pairs, bad.wins, bad.losses) == (7, 7, 0)
    assert (bad.difference, bad.p_value, bad.p_holm) == pytest.approx((-0.04, 2 / 2**7, 3 * 2 / 2**7))


def test_with_few_books_the_seeds_are_the_pairs():
    study = made_up_study({("b", "x"): [101, 102, 103, None], ("b", "y"): [100] * 4}, {"b": (100, 100)})
    (only,) = compare_methods(study)
    assert (only.pairs, only.losses, only.p_value) == (3, 3, 0.25)
    assert "these books only" in tables.paired_tests(study).note


def test_the_causes_compare_only_runs_with_a_plan_at_every_step():
    costs = {("b", "p"): [170, None], ("b", "s"): [160, 500], ("b", "t"): [120, 100], ("b", "r"): [101, 100]}
    compared, parts = split_gap(made_up_study(costs, {"b": (100, 100)}).rows, "pstr")
    assert compared == 1
    assert parts == pytest.approx([0.7, 0.1, 0.4, 0.19, 0.01])


def test_the_median_curve_waits_for_half_of_the_runs():
    curves = [[(1, 9), (4, 2)], [(2, 7)], [(3, 5)]]
    assert median_curve(curves, [1, 2, 3, 4]) == [math.inf, 9, 7, 5]


def test_users_text_stays_text_in_every_format(tmp_path):
    name = "=<b>_a|$x^$&%\\\x1b订"
    study = made_up_study({(name, f"_{name}"): [5], (name, "none"): [None]}, {name: (4, 4)})
    for suffix in ("csv", "md", "tex", "html"):
        save_study(study, tmp_path / f"out.{suffix}")
    markdown, tex, page = ((tmp_path / f"out.{each}").read_text("utf-8") for each in ("md", "tex", "html"))
    assert rows_of(tmp_path / "out.csv")[0]["instance"] == f"'{name}"
    assert r"| =\<b>\_a\|\$x^\$\&%\\\\x1b订 |" in markdown
    assert r"\_a\textbar{}\$x\textasciicircum{}\$\&\%\textbackslash{}" in tex
    assert (tmp_path / "out.csv").read_bytes().startswith(codecs.BOM_UTF8)
    assert "<b>" not in page
    assert "\x1b" not in markdown + tex + page
    assert len(re.findall(r"<text[^>]*>_=&lt;b&gt;_a\|\$x\^\$", page)) == 3, "each chart's legend names it"
    assert not re.search(r"https?://|<script|src=", page)


def test_a_study_without_any_plan_still_has_a_report(tmp_path):
    save_study(made_up_study({("b", "m"): [None]}, {"b": (4, 4)}), tmp_path / "out.html")
    assert "No feasible plan was proposed by m in 1 run" in (tmp_path / "out.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("book", "family"),
    [
        ("tight_20_3", "tight"),
        ("tight_20_3 (generated)", "tight"),
        ("rdd0.2_20", "rdd0.2"),
        ("set 2-n020-b", "set 2"),
        ("week 12", "week"),
        ("book7", "book"),
        ("订单", "订单"),
        ("20", "20"),
    ],
)
def test_a_books_name_gives_its_family(book, family):
    assert family_of(book, 20) == family


def test_the_papers_table_by_hand():
    costs = {("a_1", "x"): [110], ("a_2", "x"): [130], ("b_1", "x"): [100, None]}
    costs |= {("a_1", "y"): [100], ("a_2", "y"): [150], ("b_1", "y"): [101, 101]}
    gaps, _ = by_family(made_up_study(costs, {"a_1": (100, 100), "a_2": (100, 90), "b_1": (100, 100)}))
    assert [[row[0], *row[2:]] for row in gaps.rows] == [
        ["a", "2", "1", "20.00%", "25.00%"],
        ["b", "1", "1", "0% (1/2)", "1.00%"],
    ]
    assert re.findall(r"\\textbf\{(.*?)\}", latex([gaps])) == [r"20.00\%", r"1.00\%"]


@given(st.text())
@example("订单 заказ ðə😀")
def test_latex_sets_only_what_its_default_fonts_have(name):
    text = latex([SummaryTable(name, [name], [[name]])])
    as_set = re.sub(r"\\negschedname\{[^\x00-\x7f]+\}", "", text)
    assert as_set.isascii()
    unescaped = re.sub(r"\\[\\{}&%#_$]", "", as_set[as_set.index(r"\begin") :])
    assert unescaped.count("{") == unescaped.count("}")
    assert unescaped.count("%") == 1
    assert not set(unescaped) & set("&#_")


def test_latex_keeps_names_readable():
    text = latex([SummaryTable("", ["заказ"], [["Größe"]])])
    assert r"\negschedname{заказ}{zakaz} \\" in text
    assert r"Gr\"{o}{\ss}e \\" in text


def test_charts_come_as_pictures_together_or_alone(tmp_path):
    study = made_up_study({("b", "m"): [5, 6]}, {"b": (4, 4)})
    for name in ("all.svg", "my-Profile.svg", "size.png", "convergence.pdf"):
        save_study(study, tmp_path / name)
    together, alone = (
        set(ElementTree.parse(tmp_path / name).getroot().itertext()) for name in ("all.svg", "my-Profile.svg")
    )
    labels = {"Mean gap", "Median gap", "Runs within that gap"}
    assert (labels & together, labels & alone) == (labels, {"Runs within that gap"})
    assert (tmp_path / "size.png").read_bytes().startswith(b"\x89PNG")
    assert b"/Type3" not in (pdf := (tmp_path / "convergence.pdf").read_bytes())
    assert pdf.startswith(b"%PDF")

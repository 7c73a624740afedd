import json
import signal
from fractions import Fraction
from functools import partial
from itertools import permutations

import numpy as np
import pytest

import negsched
from negsched import InputError, Instance, PaperSettings
from negsched.cli import main
from negsched.files.generate import generate
from negsched.solving import generations
from negsched.verify.enumeration import optimal_cost
from tests.books import SHAPES, small_book
from tests.heuristic.paper.test_scoring import best_by_enumeration, printed_dds, printed_score

METHODS = ("cce", "gga", "pso", "aco")
solve = partial(negsched.solve, time_limit=600)  # so that the clock ends no run


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(len(SHAPES)))
def test_as_published_proposes_the_best_order_under_the_printed_score(method, seed):
    book = small_book(seed, jobs=4)
    scores = [
        printed_score(book, order, Fraction(13, 10), "distributor", printed_dds)
        for order in permutations(range(4))
    ]
    best = min((score for score in scores if score is not None), default=None)
    result = solve(book, method=method, as_published=True, stall=5, settings=PaperSettings(xi=1.3))
    assert (result.proposal and result.proposal.exact_costs.total) == best
    assert result.deal == (best is not None and best < result.baseline.exact_costs.total)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(len(SHAPES)))
def test_repaired_methods_solve_small_books(method, seed):
    book = small_book(seed, jobs=1 + seed % 5)
    result = solve(book, method=method)
    assert result.exact_bound <= result.exact_costs.total == optimal_cost(book)
    assert result.details["generation_count"] < 100


def test_a_losing_proposal_is_no_deal_and_is_still_shown():
    document = solve(generate("printed", 20, 1), method="cce", as_published=True, stall=10).to_dict()
    assert (document["deal"], document["saving"], document["compensation"]) == (False, 0, 0)
    assert document["cost"] == document["baseline"]["cost"] < document["proposal"]["cost"]
    assert document["proposal"]["cost"] == document["details"]["generations"][-1]["cost"]


@pytest.mark.parametrize("method", METHODS)
def test_no_feasible_order_is_no_deal(method):
    result = solve(Instance([90, 80, 70], [1, 2, 3], [5, 5, 5]), method=method, as_published=True)
    assert result.proposal is None
    assert not result.deal
    assert result.details["generation_count"] == 50
    assert {record["cost"] for record in result.details["generations"]} == {None}


def test_each_repair_works_alone():
    book = generate("cumulative", 30, 2)

    def cost(*repairs):
        # Generation 0 holds the same random orders whatever the repairs are.
        result = solve(book, method="gga", iterations=0, settings=PaperSettings(repairs=repairs))
        assert result.details["settings"]["repairs"] == list(repairs)
        return result.proposal.cost

    assert all(cost(repair) < cost() for repair in ("smith", "timing", "local-search"))


@pytest.mark.parametrize(
    ("repair", "manufacturer"), [("smith", best_by_enumeration), ("local-search", printed_dds)]
)
def test_a_repair_alone_leaves_the_rest_as_published(repair, manufacturer):
    book = generate("loose", 7, 3)
    proposal = solve(book, method="cce", iterations=3, settings=PaperSettings(repairs=repair)).proposal
    order = proposal.timetable.plan.distributor_order.tolist()
    assert proposal.cost == printed_score(book, order, 1, "distributor", manufacturer)


@pytest.mark.parametrize("as_published", [False, True])
@pytest.mark.parametrize("method", METHODS)
def test_one_seed_gives_one_answer(method, as_published):
    book = generate("tight", 70, 4)

    def story(seed):
        options = {"iterations": 3, "workers": 2, "time_limit": None, "as_published": as_published}
        result = solve(book, method=method, seed=seed, **options)
        return result.proposal.schedule, [
            (each["cost"], each["sizes"]) for each in result.details["generations"]
        ]

    assert story(5) == story(5) != story(6)


def test_the_equal_time_rule_outlasts_a_stall_and_its_record_stays_bounded(monkeypatch):
    monkeypatch.setattr(generations, "MAX_RECORDS", 20)
    settings = PaperSettings(stop="time")
    details = solve(small_book(0), method="cce", as_published=True, iterations=201, settings=settings).details
    assert [record["generation"] for record in details["generations"]] == [*range(0, 201, 16), 201]


def test_an_interrupted_run_keeps_its_proposal():
    book = generate("printed", 4, 1)
    options = {"method": "gga", "as_published": True, "settings": PaperSettings(stop="time", xi=1.5)}
    best = solve(book, iterations=20, **options).proposal.cost

    def interrupt(milestone):
        if milestone.cost == best:
            signal.raise_signal(signal.SIGINT)

    result = solve(book, progress=interrupt, **options)
    assert result.interrupted
    assert result.proposal.cost == best


@pytest.mark.parametrize(
    "options",
    [
        {"xi": -1},
        {"xi": "many"},
        {"estimate": "both"},
        {"populations": 0},
        {"population_size": 1},
        {"population_size": (5, 5, 5)},
        {"capacity": 2.5},
        {"growth": float("nan")},
        {"crossover_rate": 1.1},
        {"selection_pressure": 3},
        {"elite": 50},
        {"stop": "never"},
        {"repairs": ["glue"]},
    ],
)
def test_bad_settings_are_refused(options):
    with pytest.raises(InputError):
        PaperSettings(**options)


@pytest.mark.parametrize(
    ("jobs", "options", "cause"),
    [
        (2_001, {"method": "aco"}, "at most 2,000 jobs"),
        (2_001, {"method": "gga", "settings": PaperSettings(population_size=100_000)}, "too many"),
        (3, {"method": "search", "as_published": True}, "not for search"),
        (3, {"method": "cce", "as_published": True, "settings": PaperSettings(repairs="smith")}, "no repair"),
        (3, {"method": "cce", "settings": {"xi": 1}}, "PaperSettings"),
    ],
)
def test_what_cannot_run_is_refused(jobs, options, cause):
    with pytest.raises(InputError, match=cause):
        solve(generate("loose", jobs), **options)


def test_numpy_settings_leave_a_record_that_is_json():
    settings = PaperSettings(xi=np.float64(1.2), populations=np.int64(3), mutation_rate=np.float32(0.5))
    result = solve(small_book(0), method="cce", as_published=True, iterations=1, settings=settings)
    assert json.loads(json.dumps(result.details))["settings"]["mutation_rate"] == 0.5


def test_every_setting_is_an_option(capsys):
    options = (
        "--repair smith --repair timing --stop stall --xi 1.4 --estimate manufacturer "
        "--population-size 4,6,8 "
        "--capacity 30 --growth 1 --crossover-rate 0.5 --mutation-rate 0.6 --selection-pressure 1.5 "
        "--elite 2 --resize together --no-merge-split --time-limit 600"
    )
    assert main(f"solve instances/orders.csv --method cce --iterations 2 --json {options}".split()) == 0
    assert json.loads(capsys.readouterr().out)["details"]["settings"] == {
        "xi": 1.4,
        "estimate": "manufacturer",
        "populations": 3,
        "population_size": [4, 6, 8],
        "capacity": 30,
        "growth": 1,
        "resize": "together",
        "crossover_rate": 0.5,
        "mutation_rate": 0.6,
        "selection_pressure": 1.5,
        "elite": 2,
        "merge_split": False,
        "stop": "stall",
        "repairs": ["smith", "timing"],
    }

"""What the two protocols agree, judged by referees that see both halves of the book."""

import hashlib
import json
from datetime import datetime
from fractions import Fraction
from itertools import permutations
from pathlib import Path

import pytest

from negsched import InputError, Instance, PaperSettings, Shop, generate, solve
from negsched.checking.checker import Entry, check_entries
from negsched.files.firm_book import firm_book
from negsched.negotiation.manufacturer import Manufacturer
from tests.books import small_book
from tests.negotiation.stage import BOOK


def entries(schedule):
    rows = zip(schedule.instance.job, schedule.start, schedule.end, strict=True)
    return [Entry(job, start * schedule.unit, end * schedule.unit) for job, start, end in rows]


def joint_costs(book, stage, outcome):
    """Put the two firms' own schedules together, and have the plan checker price them."""
    verdict = check_entries(book, entries(stage.deals[-1].schedule), entries(outcome.schedule))
    assert verdict.violations == ()
    return verdict.costs


def least_cost(book, made):
    end, delivery = 0, {}
    for job in made:
        delivery[job] = end = end + book.manufacturer_time[job]

    def penalty(order):
        free = total = 0
        for job in order:
            free = max(free, delivery[job]) + book.distributor_time[job]
            total += book.weight[job] * max(free - book.due[job], 0)
        return book.distributor_rate * total

    return book.manufacturer_rate * sum(delivery.values()) + min(map(penalty, permutations(made)))


def saved(name):
    return json.loads(Path(name).read_text())


def test_a_deal_worked_by_hand(stage):
    stage.serve()
    outcome = stage.negotiate()
    assert (outcome.before, outcome.after) == ((20, 60), (26, 0))
    assert (outcome.settlement.compensation, outcome.settlement.saving) == (6, 54)
    assert (outcome.requests, outcome.quotes) == (3, 1)
    assert Path("ours.json").read_bytes() == Path("theirs.json").read_bytes()
    terms = saved("ours.json")
    assert (terms["deliveries"], terms["compensation"]) == ({"C": 4, "A": 5, "B": 7, "D": 10}, 6)
    digest = terms.pop("digest")
    canonical = json.dumps(terms, sort_keys=True, separators=(",", ":"))
    assert digest == hashlib.sha256(canonical.encode()).hexdigest()


@pytest.mark.parametrize("seed", range(28))
def test_the_default_protocol_reaches_the_optimum_of_the_whole_book(stage, seed):
    book = small_book(seed, jobs=4)
    stage.serve(book, rule=("smith", "dds")[seed % 2])
    outcome = stage.negotiate(book, iterations=None)
    jobs = range(len(book))
    assert outcome.before.total == least_cost(book, sorted(jobs, key=book.manufacturer_time.__getitem__))
    assert outcome.cost == min(least_cost(book, made) for made in permutations(jobs))
    if outcome.cost < outcome.before.total:
        assert joint_costs(book, stage, outcome) == outcome.after
        assert saved("ours.json") == saved("theirs.json")
        assert outcome.agreement.deliveries == {job: end for job, _, end in entries(stage.deals[0].schedule)}
    else:
        assert (outcome.agreement, outcome.requests, list(Path().iterdir())) == (None, 2, [])


def test_thirds_and_decimals_cross_the_wire_exactly(stage):
    made = [Fraction(time, 3) for time in BOOK.manufacturer_time]
    book = Instance(
        made, ["0.301", "0.3", "0.7", "0.3"], [7, 3, "2.05", 9], BOOK.weight, manufacturer_rate="0.1"
    )
    stage.serve(book)
    outcome = stage.negotiate(book)
    assert joint_costs(book, stage, outcome) == outcome.after
    assert saved("ours.json")["deliveries"] == {"J1": "5/3", "J2": "7/3", "J3": "4/3", "J4": "10/3"}
    assert saved("ours.json")["compensation"] == "0.2"


@pytest.mark.parametrize("as_published", [False, True])
def test_different_units_of_time_are_converted(stage, as_published):
    def in_unit(unit, factor):
        columns = (BOOK.manufacturer_time, BOOK.distributor_time, BOOK.due)
        times = ([time * factor for time in column] for column in columns)
        return Instance(*times, BOOK.weight, BOOK.job, time_unit=unit, distributor_rate=Fraction(1, factor))

    stage.serve(in_unit("hours", 1))
    options = {"as_published": True, "xi": 2} if as_published else {}
    outcome = stage.negotiate(in_unit("minutes", 60), **options)
    assert outcome.after == (26, 0)
    assert (outcome.agreement.time_unit, outcome.agreement.deliveries["C"]) == ("hours", 4)
    assert Entry("C", 240, 360) in entries(outcome.schedule)


def test_one_stated_unit_is_taken_for_both_with_a_warning(stage):
    stage.serve(Instance([1], [1], [1], time_unit="days"))
    notes = []
    stage.negotiate(Instance([1], [1], [1]), tell=notes.append)
    assert notes == ["warning: only the manufacturer states a unit of time; taking both files to be in days"]


def test_different_start_dates_are_refused(stage):
    stage.serve(Instance([1], [1], [1], time_unit="hours", start=datetime(2027, 1, 4, 8)))
    with pytest.raises(InputError, match=r"2027-01-04T08:00.*2027-01-05T08:00.*same start"):
        stage.negotiate(Instance([1], [1], [1], time_unit="hours", start=datetime(2027, 1, 5, 8)))


def test_a_mismatch_lists_the_names_on_both_sides(stage):
    stage.serve()
    with pytest.raises(InputError) as refusal:
        stage.negotiate(Instance([1] * 4, [1] * 4, [1] * 4, job=["A", "B", "c", "订单\x1b"]))
    assert "only the distributor has 'c', '订单\\x1b'" in str(refusal.value)
    assert "only the manufacturer has 'C', 'D'" in str(refusal.value)


def dishonest(change):
    """A manufacturer whose prices are `change(honest price, baseline's price)`, and which sticks to them."""

    class Dishonest(Manufacturer):
        def __init__(self, *arguments, **options):
            super().__init__(*arguments, **options)
            honest, before = self._pricing.answers, self._desk(None).baseline.cost

            def answers(*request):
                pairs = ((each and change(each[0], before), each and each[1]) for each in honest(*request))
                return [None if cost is None else (cost, order) for cost, order in pairs]

            self._pricing.answers = answers

    return Dishonest


def test_a_dearer_quote_is_paid_while_the_deal_still_beats_the_baseline(stage):
    stage.serve(kind=dishonest(lambda cost, before: cost + 2 * (cost - before)))
    outcome = stage.negotiate()
    assert (outcome.after, outcome.agreement.compensation, outcome.requests) == ((38, 0), 18, 4)


@pytest.mark.parametrize("change", [lambda cost, before: None, lambda cost, before: before + 60])
def test_no_deal_is_signed_when_no_quote_beats_the_baseline(stage, change):
    stage.serve(kind=dishonest(change))
    outcome = stage.negotiate()
    assert (outcome.agreement, outcome.cost, outcome.settlement.compensation) == (None, 80, 0)
    assert (outcome.reason, list(Path().iterdir())) == ("price", [])


def test_a_smaller_deal_is_found_when_the_wanted_one_is_infeasible(stage):
    stage.serve(kind=dishonest(lambda cost, before: cost if cost <= before + 3 else None))
    outcome = stage.negotiate()
    assert outcome.agreement.compensation <= 3
    assert 26 < joint_costs(BOOK, stage, outcome).total == outcome.cost < 80


def test_a_baseline_that_is_not_shortest_first_is_taken_as_announced(stage):
    stage.serve(firm_book(BOOK, "manufacturer", [3, 2, 1, 0], shop=Shop(baseline="listed")))
    outcome = stage.negotiate()
    assert outcome.before.total == least_cost(BOOK, [3, 2, 1, 0])
    assert outcome.cost == 26


@pytest.mark.parametrize("xi", [1, "1.3"])
def test_the_published_protocol_is_the_papers_method_over_the_wire(stage, xi):
    drawn = generate("cumulative", 12, seed=3)
    rows = sorted(range(12), key=drawn.manufacturer_time.__getitem__)
    columns = (drawn.manufacturer_time, drawn.distributor_time, drawn.due, drawn.weight)
    book = Instance(*([column[row] for row in rows] for column in columns))
    stage.serve(book, rule="dds")
    options = {"as_published": True, "iterations": 15, "seed": 5, "time_limit": 120}
    outcome = stage.negotiate(book, xi=xi, **options)
    at_home = solve(book, method="cce", settings=PaperSettings(xi=xi), workers=1, **options)
    assert outcome.proposal == at_home.proposal.exact_costs
    assert outcome.requests == 1 + (1 + 15) + 1


def test_a_published_deal_holds_together(stage):
    stage.serve(rule="dds")
    outcome = stage.negotiate(as_published=True, xi=2)
    assert joint_costs(BOOK, stage, outcome) == outcome.after
    assert outcome.settlement.saving > 0
    assert saved("ours.json") == saved("theirs.json")


def test_the_published_protocol_signs_nothing_when_every_order_is_infeasible(stage):
    stage.serve()
    outcome = stage.negotiate(as_published=True, xi=0)
    assert (outcome.proposal, outcome.agreement, outcome.cost) == (None, None, 80)


def test_the_figures_keep_their_keys_and_need_no_time_limit(stage):
    stage.serve()
    promised = """method deal cost manufacturer_cost distributor_cost compensation saving baseline_cost
        proposal_cost agreement digest requests quotes seconds"""
    figures = stage.negotiate(time_limit=None).figures()
    assert set(promised.split()) <= figures.keys()
    assert figures["cost"] == 26


@pytest.mark.parametrize("options", [{"seed": 1.5}, {"workers": "2"}, {"time_limit": "soon"}])
def test_arguments_of_the_wrong_kind_are_refused(stage, options):
    stage.serve()
    with pytest.raises(InputError, match="must be"):
        stage.negotiate(**options)

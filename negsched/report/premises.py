"""What a plan rests on, in sentences: how the book was read, how the firms work, and what was assumed."""

from collections.abc import Iterator

from negsched.errors import option
from negsched.files.numerals import amount
from negsched.model.calendar import SECONDS_PER_UNIT
from negsched.model.instance import SHOP_COLUMNS, Instance
from negsched.model.shop import Firm
from negsched.report.figures import Money, clipped, counted, printable
from negsched.report.firms import firm_title
from negsched.report.moments import duration_in_words, moment_in_words

_MOST_NAMED = 4
_JOBS_LOOKED_AT = 200


def read_back(book: Instance) -> str:
    """Say one job in words, so that a misread column or unit shows at once. It is the one that says most."""

    def stated(job: int) -> int:
        usual = SHOP_COLUMNS | {"manufacturer_time": 0, "distributor_time": 0, "weight": 0}
        return sum(getattr(book, column)[job] != value for column, value in usual.items())

    job = max(range(min(len(book), _JOBS_LOOKED_AT)), key=stated)
    money, unit = Money.fitting([], book), _unit(book)
    name, distributor = clipped(printable(book.job[job]), 60), book.distributor_name[job]
    steps = [f"takes {duration_in_words(book, book.manufacturer_time[job])} to make"]
    if "transport_lag" in book.features:
        steps.append(f"{duration_in_words(book, book.transport_lag[job])} in transport")
    steps.append(f"{duration_in_words(book, book.distributor_time[job])} to dispatch")
    whose = f" by {printable(distributor)}" if distributor else ""
    sentences = [f"Read as: job {name} {_listed(steps)}{whose}."]
    if "release_time" in book.features:
        sentences.append(f"It is released {moment_in_words(book, book.release_time[job])}.")
    if "holding_cost" in book.features:
        held = money.rate(book.holding_cost[job])
        sentences.append(f"Each {unit} in the manufacturer's hands costs {held}.")
    penalty = f"each {unit} late costs {money.rate(book.weight[job])}"
    if "fixed_penalty" in book.features:
        penalty += f", plus {money.rate(book.fixed_penalty[job])} once"
    if (cap := book.penalty_cap[job]) is not None:
        penalty += f", up to {money.rate(cap)} in all"
    sentences.append(f"It is due {moment_in_words(book, book.due[job], 'due')}, and {penalty}.")
    return " ".join(sentences)


def ways_of_working(book: Instance) -> list[str]:
    """Give a line to each way of working that differs from the paper's model. Firms that agree share it."""
    usual = Firm(None, 1, False)
    groups: dict[tuple[bool, Firm], list[int]] = {}
    for stage, firm in enumerate(book.firms):
        groups.setdefault((stage > 0, firm), []).append(stage)
    lines = []
    for (_, firm), stages in groups.items():
        if firm == usual:
            continue
        ways = [printable(firm.hours or "around the clock")]
        ways += [counted(firm.machines, "machine") + " each" * (len(stages) > 1)] * (firm.machines > 1)
        ways += ["jobs cannot pause"] * bool(firm.no_pause and firm.hours)
        ways += [] if firm.rate is None else [f"rate {amount(firm.rate)}"]
        lines.append(f"{_some([firm_title(book, stage) for stage in stages])}: {', '.join(ways)}.")
    return lines + [f"Public holidays are those of {book.shop.country}."] * bool(lines and book.shop.country)


def cautions(book: Instance) -> list[str]:
    """Name the defaults that decide the result and that nobody chose, after a re-plan's doubtful facts."""
    facts = map(printable, book.standing.cautions if book.standing else ())
    return [*facts, *_default_rate(book), *_around_the_clock(book)]


def _default_rate(book: Instance) -> Iterator[str]:
    chosen = book.manufacturer_rate_stated or book.manufacturer_rate != 1
    if chosen or (book.currency is None and book.calendar is None):
        return
    money, unit, flag = Money.fitting([], book), _unit(book), option("manufacturer_rate")
    opening = "The manufacturer's rate was left at 1"
    if "holding_cost" in book.features:
        yield f"{opening}, so holding costs count as they stand, per {unit}; {flag} scales them."
        return
    one = money.rate(1) if money.currency else "1 in the weights' money"
    daily = SECONDS_PER_UNIT["days"] // SECONDS_PER_UNIT[book.time_unit or "days"]
    gloss = f" ({money.rate(daily)} a day)" if daily > 1 else ""
    yield (
        f"{opening}: each {unit} until a job is made costs it {one}{gloss}. "
        f"The plan and the payment depend on this, so give the true figure with {flag}."
    )


def _around_the_clock(book: Instance) -> Iterator[str]:
    tireless = [stage for stage, firm in enumerate(book.firms) if firm.hours is None]
    if book.calendar is None or not tireless:
        return
    sides = dict.fromkeys("distributor" if stage else "manufacturer" for stage in tireless)
    flags = " and ".join(option(f"{side}_hours") for side in sides)
    who = "The plan runs"
    if len(tireless) < len(book.firms):
        who = f"In this plan {_some(list(map(book.firm_name, tireless)))} work{'s' * (len(tireless) == 1)}"
    yield printable(f"{who} around the clock, nights and weekends too. Give working hours with {flags}.")


def cost_rules(book: Instance) -> str:
    """Say what each firm's cost adds up."""
    waited = "time from release to end" if "release_time" in book.features else "end time"
    waited += " times its holding cost" * ("holding_cost" in book.features)
    penalty = "lateness times its weight" + " plus its fixed penalty" * ("fixed_penalty" in book.features)
    penalty += ", up to its cap" * ("penalty_cap" in book.features)
    own = " unless it has its own" * any(firm.rate is not None for firm in book.firms)
    return (
        f"The manufacturer's cost adds up each job's {waited}, at a rate of {amount(book.manufacturer_rate)}."
        f" {'A' if len(book.distributors) > 1 else 'The'} distributor's adds up each late job's {penalty},"
        f" at a rate of {amount(book.distributor_rate)}{own}."
    )


def _unit(book: Instance) -> str:
    return book.time_unit.removesuffix("s") if book.time_unit else "unit of time"


def _some(names: list[str]) -> str:
    if len(names) > _MOST_NAMED:
        names = [*names[: _MOST_NAMED - 1], f"{len(names) - _MOST_NAMED + 1} more"]
    return _listed(names)


def _listed(words: list[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))

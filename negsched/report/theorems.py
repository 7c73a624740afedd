"""The findings of `negsched verify`, for the terminal."""

from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate
from typing import Any

from rich.console import Console

from negsched.report.terminal import console, say, table
from negsched.verify.theorems.finding import Figures, TheoremFinding

_STYLES = {"holds": "bold green", "refuted": "bold red", "disputed": "bold yellow"}
_REFEREES = {"smith": "Smith's rule", "enumeration": "enumeration", "cpsat": "CP-SAT", "mip": "MIP"}
_MOST_LISTED = 20


def _figure(value: float | None) -> str:
    return "none" if value is None else f"{value:,}"


_SIZE_COLUMNS: dict[str, tuple[str, Callable[[Any], str]]] = {
    "jobs": ("Jobs", _figure),
    "cases": ("Cases", _figure),
    "failures": ("Failures", _figure),
    "failure_rate": ("Failure rate", "{:.1%}".format),
    "mean_excess": ("Mean excess", "{:.2%}".format),
    "max_excess": ("Worst excess", "{:.2%}".format),
    "infeasible": ("Infeasible cases", _figure),
    "deals": ("Cases with a deal", _figure),
    "most_steps": ("Most steps", _figure),
    "limit": ("Limit, n²", _figure),
}


def print_verdicts(findings: Sequence[TheoremFinding]) -> None:
    screen = console()
    rows = (
        [str(each.theorem), each.claim, each.verdict, _figure(each.cases), _figure(each.failures)]
        for each in findings
    )
    screen.print(table(["Theorem", "Claim", "Verdict", "Cases", "Failures"], rows, left=(0, 1, 2)))
    for finding in findings:
        _print_evidence(screen, finding)
    screen.print()
    say(screen, '"holds" means that no case failed. For figures by size: negsched verify theorem4', "dim")


def print_finding(finding: TheoremFinding) -> None:
    screen = console()
    say(screen, f"Theorem {finding.theorem}: {finding.claim}.")
    cases = f"{finding.cases:,} case{'s' * (finding.cases != 1)}"
    outcome = {
        "holds": f"It holds on {'the' if finding.cases == 1 else 'all'} {cases} tried.",
        "refuted": f"It is refuted by {finding.failures:,} of {cases} ({finding.failure_rate:.1%}).",
        "disputed": "It is disputed: the referees disagree, so the figures below are not to be trusted.",
    }
    say(screen, outcome[finding.verdict], _STYLES[finding.verdict])
    screen.print()
    columns = [_SIZE_COLUMNS[name] for name in finding.sizes[0]]
    rows = (
        [show(value) for (_, show), value in zip(columns, row.values(), strict=True)] for row in finding.sizes
    )
    screen.print(table([heading for heading, _ in columns], rows, left=()))
    screen.print()
    if finding.referees:
        counts = (f"{_REFEREES[name]} {count:,}" for name, count in finding.referees.items())
        say(screen, f"Cases decided by each referee: {', '.join(counts)}.")
    if finding.growth is not None:
        say(screen, f"Between the two largest sizes, the most steps grow as n^{finding.growth:.2f}.")
    for number, case in enumerate(finding.own_cases[:_MOST_LISTED], 1):
        say(screen, f"Your case {number}: {_outcome(finding.theorem, case)}.")
    if len(finding.own_cases) > _MOST_LISTED:
        say(screen, f"--json lists all {len(finding.own_cases):,} of your cases.")
    _print_evidence(screen, finding)


def _outcome(theorem: int, case: Figures) -> str:
    if theorem == 5:
        return f"{case['steps']:,} steps, against a limit of {case['limit']:,}"
    if theorem == 1:
        return (
            f"the distributor bears {case['distributor_cost']:,} and pays {case['compensation']:,}; "
            f"the least that both conditions allow is {case['best_outlay']:,} in all"
        )
    if case["dds_cost"] is not None:
        dds = f"DDS gives ΣC = {case['dds_cost']:,}"
    else:
        dds = "DDS finds no order" if case["dds_order"] is None else "DDS gives an invalid order"
    optimum = case["optimal_cost"]
    return f"{dds}, and {'no order is feasible' if optimum is None else f'the optimum is {optimum:,}'}"


def _print_evidence(screen: Console, finding: TheoremFinding) -> None:
    for case in finding.disagreements:
        answers = ", ".join(f"{_REFEREES[name]} {answer}" for name, answer in case["answers"].items())
        say(
            screen, f"On times {case['times']} with deadlines {case['deadlines']} the answers are: {answers}."
        )
    if (example := finding.counterexample) is None:
        return
    screen.print()
    say(screen, f"Smallest counterexample found to Theorem {finding.theorem}", "bold")
    if finding.theorem == 1:
        for name, value in example.items():
            say(screen, f"{name.replace('_', ' ')}: {value}")
        return
    jobs = zip(example["times"], example["deadlines"], strict=True)
    rows = ([f"J{number}", *map(_figure, job)] for number, job in enumerate(jobs, 1))
    screen.print(table(["Job", "Time", "Deadline"], rows))
    screen.print()
    if finding.theorem != 5:
        orders = (("DDS", example["dds_order"]), ("Optimal", example["optimal_order"]))
        worked = [[name, *_worked(example["times"], order)] for name, order in orders if order]
        screen.print(table(["", "Order", "End times", "ΣC"], worked, left=(0, 1, 2)))
        screen.print()
    say(screen, f"{_outcome(finding.theorem, example)}.")
    if referees := example.get("confirmed_by"):
        say(screen, f"Decided by {_listed(map(_REFEREES.__getitem__, referees))}.")


def _worked(times: list[int], order: list[int]) -> list[str]:
    ends = list(accumulate(times[job - 1] for job in order))
    return [", ".join(f"J{job}" for job in order), " + ".join(map(str, ends)), _figure(sum(ends))]


def _listed(names: Iterable[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last

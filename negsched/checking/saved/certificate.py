"""`check` of a certificate: it must be for this order book, and its bound must hold."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from negsched.checking.saved.finding import PlanCheck
from negsched.files.certificate import COVERS, TIMES, firm_row, job_rows
from negsched.files.numerals import amount
from negsched.model.instance import Instance
from negsched.model.numbers import Number
from negsched.model.result import PLAN_FORMAT
from negsched.verify.certificate import fault, whole


@dataclass(eq=False, repr=False)
class CertificateCheck(PlanCheck):
    """A check without a plan or its costs. `lower_bound` is None unless it holds for the order book."""

    lower_bound: Number | None = None

    def to_dict(self) -> dict[str, Any]:
        names = ("valid", "violations", "notes", "lower_bound")
        return {"format": PLAN_FORMAT} | {name: getattr(self, name) for name in names}

    def exact_figures(self) -> dict[str, Any]:
        return {}

    def _figure(self, name: str) -> None:
        return None

    def __repr__(self) -> str:
        verdict = f"valid, lower bound {self.lower_bound}" if self else f"not valid: {self.violations[0]}"
        return f"<CertificateCheck {verdict}>"


def judge_certificate(book: Instance, certificate: Mapping[str, Any]) -> CertificateCheck:
    finding = CertificateCheck(book, ([], []), None)
    try:
        finding.violations += _differences(book, certificate["problem"])
    except (KeyError, TypeError, ValueError, ArithmeticError):
        finding.violations.append("the certificate's problem is malformed")
    if finding.valid and (cause := fault(certificate)):
        finding.violations.append(f"the bound does not hold: {cause}")
    if finding.valid:
        claimed = max(certificate["lower_bound"], 0)
        finding.lower_bound = int(claimed) if claimed == int(claimed) else float(claimed)
        if book._read_with:  # The certificate may have chosen the sheet or a column.
            finding.notes.append(f"The order book was read with {dict(book._read_with)}.")
        finding.notes.append(f"A certificate covers {COVERS}.")
    return finding


def _differences(book: Instance, problem: Mapping[str, Any]) -> Iterator[str]:
    tick, cost_unit = (
        Fraction(*(whole(part, name, 1) for part in problem[name])) for name in ("tick", "cost_unit")
    )
    if (count := len(problem["firms"])) != len(book.firms):
        yield f"the order book has {len(book.firms)} firms, but the certificate has {count}"
        return
    for stage, theirs in enumerate(problem["firms"]):
        ours = firm_row(book, stage, tick, len(theirs["hours"]))
        if (name := next((name for name in ours if ours[name] != theirs[name]), None)) == "hours":
            yield f"{ours['name']} opens or closes at other times in the certificate"
        elif name:
            yield f"{ours['name']}: {name} is {ours[name]!r} here, but {theirs[name]!r} in the certificate"
    rows = {row["job"]: row for row in problem["jobs"]}
    for name in Counter(row["job"] for row in problem["jobs"]) - Counter(book.job):
        yield f"job {name} is {'twice in the certificate' if name in book.job else 'not in the order book'}"
    units = dict.fromkeys(TIMES, tick) | dict.fromkeys(("holding_cost", "weight"), cost_unit / tick)
    for ours in job_rows(book, tick, cost_unit):
        if (theirs := rows.get(ours["job"])) is None:
            yield f"job {ours['job']} is not in the certificate"
        elif (name := next((name for name in ours if ours[name] != theirs[name]), None)) == "distributor":
            yield f"job {ours['job']} has another distributor in the certificate"
        elif name:
            here, there = (_shown(row[name], units.get(name, cost_unit)) for row in (ours, theirs))
            what = name if name in TIMES else f"{name} times the rate"
            yield f"job {ours['job']}: {what} is {here} here, but {there} in the certificate"


def _shown(count: Any, unit: Fraction) -> str:
    return "none" if count is None else amount(unit * count)

"""Confirming an agreement from one firm's side, with only its own book and records."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from negsched.checking.saved.firm import FirmCheck
from negsched.errors import InputError
from negsched.files.firm_book import as_named, own_book
from negsched.files.numerals import amount
from negsched.files.saved_plan.saved import SavedPlan
from negsched.model.instance import Instance
from negsched.negotiation.agreement import CHANGED, Agreement, same_start
from negsched.negotiation.amounts import counted
from negsched.negotiation.depot import Depot
from negsched.negotiation.desk import Desk
from negsched.negotiation.ledger import Undertaking, infer
from negsched.negotiation.offer import Offer, offers_at
from negsched.negotiation.places import Shelf, undertaking_path
from negsched.negotiation.pricing import Pricing
from negsched.negotiation.store import Store
from negsched.runtime.budget import Budget

if TYPE_CHECKING:
    from negsched.negotiation.check import Books

Record = Undertaking | Offer | None
_UNRECORDED = "The book or its settings are not those of the signing, or the agreement's {} file is gone."


def confirm(path: Path, source: str | None, firms: Sequence[str], books: "Books") -> FirmCheck:
    """Check the agreement as whichever of `firms` the book at `source` belongs to."""
    try:
        agreement = Store(path, Agreement).find()
    except InputError as error:
        if CHANGED not in str(error):
            raise
        return FirmCheck("The agreement", [CHANGED])
    assert agreement is not None
    sides, errors = [], []
    for firm in firms:
        record = _record(firm, agreement, [path, *dict(Shelf(source, firm, None).agreements())])
        try:
            sides.append((firm, _book(books, firm, path, agreement, record), record))
        except InputError as error:
            errors.append(f"as the {firm}'s file: {error}")
    if not sides:
        raise InputError("\n".join(errors))
    if len(sides) > 1 and sides[0][1].manufacturer_time == sides[1][1].distributor_time:
        # One column of times, whose heading names no firm.
        sides = [side for side in sides if side[2]][-1:] or sides[-1:]
    whose = " and ".join(f"the {firm}" for firm, *_ in sides)
    finding = FirmCheck(f"For {whose}, agreement {agreement.digest[:12]}")
    finding.figures["compensation"] = agreement.compensation
    _compare_copies(finding, agreement, path, source, [firm for firm, *_ in sides])
    for firm, book, record in sides:
        if faults := list(_book_faults(book, firm, agreement)):
            finding.violations += faults
        elif firm == "manufacturer":
            _as_manufacturer(finding, Pricing(book), agreement, record)
        else:
            _as_distributor(finding, book, agreement, record)
    return finding


def _record_at(firm: str, path: Path) -> tuple[Record, str | None]:
    """Return the firm's private record beside an agreement, and the digest that it is about."""
    if firm == "distributor":
        offer = offers_at(path).find()
        return offer, offer.agreement.digest if offer else None
    undertaking = Store(undertaking_path(path), Undertaking).find()
    return undertaking, undertaking.agreement if undertaking else None


def _record(firm: str, agreement: Agreement, places: list[Path]) -> Record:
    found = (_record_at(firm, place) for place in places)
    return next((record for record, digest in found if digest == agreement.digest), None)


def _book(books: "Books", firm: str, path: Path, agreement: Agreement, record: Record) -> Instance:
    """Without the settings of the signing, the agreement's start serves a book that needs one."""
    if record and record.settings:
        book = books(firm, record.settings.as_plan(str(path), firm))
    else:
        try:
            book = books(firm, SavedPlan(str(path), "json"))
        except InputError:
            agreed = {"start": agreement.start, "time_unit": agreement.time_unit}
            book = books(firm, SavedPlan(str(path), "json", settings=agreed))
    if firm == "manufacturer":
        return book
    return own_book(as_named(book, agreement.distributor), firm, agreement.deliveries)


def _compare_copies(
    finding: FirmCheck, agreement: Agreement, path: Path, source: str | None, firms: list[str]
) -> None:
    """Anyone can work out a digest, so only the firm's own records show that these terms were signed."""
    if any(_record_at(firm, path)[1] not in (None, agreement.digest) for firm in firms):
        finding.violations.append("the record of the signing beside it is about other terms")
    shelves = (Shelf(source, firm, named) for firm in firms for named in (None, path))
    for place, other in {place: each for shelf in shelves for place, each in shelf.agreements()}.items():
        rival = (other.baseline, other.replaces) == (agreement.baseline, agreement.replaces)
        if other.replaces == agreement.digest:
            finding.notes.append(f"It has been replaced by {place}.")
        elif rival and other != agreement:
            finding.violations.append(f"{place} has other terms on the same baseline")


def _book_faults(book: Instance, firm: str, agreement: Agreement) -> Iterator[str]:
    owner, promised = dict(zip(book.job, book.stage, strict=True)), agreement.deliveries
    yield from (f"job {job} is not in the {firm}'s book" for job in promised if job not in owner)
    covered = {owner[job] for job in promised if job in owner}
    left_out = (job for job in book.job if owner[job] in covered and job not in promised)
    yield from (f"the {firm}'s job {job} has no delivery" for job in left_out)
    if agreement.start and not same_start(book.calendar, agreement.start):
        yield f"it counts time from {agreement.start.isoformat()}, and the {firm}'s book does not"


def _as_manufacturer(finding: FirmCheck, pricing: Pricing, agreement: Agreement, record: Record) -> None:
    promised = agreement.deliveries_in(pricing.own)
    name = pricing.owner[pricing.number[next(iter(promised))]]
    if isinstance(record, Undertaking) and record.book == pricing.fingerprint():
        before, order, known = pricing.order_of(record.before), pricing.order_of(record.order), True
    else:
        finding.notes.append(_UNRECORDED.format(".undertaking"))
        before, known = pricing.unbound_order(), name is None and not agreement.replaces
        order = pricing.order_of(infer(pricing, agreement, before).order)
        if name is not None:
            # The others' deals are unknown, so their jobs may go anywhere.
            anywhere = 2**61 * pricing.tick
            unit, rows = counted([[max(promised.get(job, anywhere), 0) for job in pricing.book.job]])
            answer = next(pricing.answers(before, np.arange(len(before)), unit, rows, "smith"))
            order = answer[1] if answer else order
    made, schedule = pricing.deliveries(order), pricing.schedule(order)
    finding.violations += (
        f"job {job} is promised for {amount(time)}, but the manufacturer ends it at {amount(made[job])}"
        for job, time in promised.items()
        if made[job] > time
    )
    finding.schedule = schedule.promising([promised.get(job, made[job]) for job in pricing.book.job])
    if not known:
        finding.notes.append("The plan before this deal is unknown, so only the deliveries are checked.")
        return
    baseline, extra = Desk(pricing, name, before).baseline.cost, schedule.cost - pricing.cost(before)
    finding.figures["manufacturer_cost"] = baseline + extra
    finding.figures["manufacturer_gain"] = (paid := agreement.compensation) - extra
    if baseline != agreement.baseline_cost:
        finding.violations.append(
            f"it states a baseline cost of {amount(agreement.baseline_cost)}, but the book, at a rate of "
            f"{amount(pricing.own.manufacturer_rate)}, gives {amount(baseline)}"
        )
    if paid < extra:
        finding.violations.append(f"it pays {amount(paid)} for an extra cost of {amount(extra)}")


def _as_distributor(finding: FirmCheck, book: Instance, agreement: Agreement, record: Record) -> None:
    if isinstance(record, Offer) and (restored := record.restored(book)):
        depot, baseline, after = restored
        gain = finding.figures["distributor_gain"] = baseline.cost - after.cost - agreement.compensation
        if gain < 0:
            finding.violations.append(f"it leaves the distributor {amount(-gain)} worse off than no deal")
    else:
        finding.notes.append(f"{_UNRECORDED.format('.offer')} So the distributor's gain is not checked.")
        depot = Depot(book, promised := agreement.deliveries_in(book))
        after = depot.best([max(time, 0) for time in promised.values()], [], Budget(iterations=1))
    finding.figures["distributor_cost"] = after.cost
    finding.schedule = depot.schedule(after)

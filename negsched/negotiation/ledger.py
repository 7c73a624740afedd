"""The manufacturer's deals in force, and the plan that keeps them all.

The undertaking is on disk before its agreement, and counts only once that is there too.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Literal, NamedTuple

from pydantic import BaseModel

from negsched.errors import InputError, NegschedError
from negsched.files.atomic import write_whole
from negsched.model.numbers import IntArray
from negsched.negotiation.agreement import Agreement, same_start
from negsched.negotiation.amounts import Amount, counted
from negsched.negotiation.desk import Desk
from negsched.negotiation.messages import Digest
from negsched.negotiation.places import Shelf, undertaking_path
from negsched.negotiation.pricing import Pricing
from negsched.negotiation.settings import FirmSettings
from negsched.negotiation.store import Store


class Undertaking(BaseModel):
    """The manufacturer's private record of a deal: its book's fingerprint, and orders before and after."""

    kind: Literal["negsched undertaking"] = "negsched undertaking"
    format: Literal[1] = 1
    agreement: Digest
    number: int
    distributor: str | None
    replaces: Digest | None
    agreed: Amount
    book: Digest | None
    settings: FirmSettings
    before: list[str]
    order: list[str]


class Deal(NamedTuple):
    agreement: Agreement
    path: Path
    undertaking: Undertaking


def undertaking_of(path: Path, agreement: Agreement) -> Undertaking | None:
    found = Store(undertaking_path(path), Undertaking).find()
    return found if found and found.agreement == agreement.digest else None


class Ledger:
    """`standing` has each distributor's deal in force, and `order` is the plan as it stands.

    Once a deal stands, the baseline is to carry on under it, whatever has become of the book.
    """

    def __init__(
        self, pricing: Pricing, shelf: Shelf, unbound: Callable[[], IntArray], tell: Callable[[str], None]
    ) -> None:
        self._pricing, self._shelf, self._unbound = pricing, shelf, unbound
        self._book = pricing.fingerprint()
        deals = self._deals()
        self._count = max((deal.undertaking.number for deal in deals), default=0)
        self.standing: dict[str | None, Deal] = {}
        for deal in deals:
            if rival := self.standing.pop(name := self._whose(deal), None):
                tell(f"warning: {rival.path} and {deal.path} promise the same jobs; the later one counts")
            self.standing[name] = deal
        self.order = self._carry_on() if self.standing else unbound()

    def is_current(self, deal: Deal) -> bool:
        """Whether the deal was made on this very book, in any order of its rows."""
        return deal.undertaking.book == self._book

    def broken(self, deal: Deal) -> list[str]:
        """Return the jobs that the plan delivers later than the deal promises."""
        made = self._pricing.deliveries(self.order)
        promised = deal.agreement.deliveries_in(self._pricing.own)
        return [job for job, time in promised.items() if made.get(job, time) > time]

    def place(self, desk: Desk) -> Path:
        standing = self.standing.get(desk.name)
        return self._shelf.place(desk.digest, standing.agreement.digest if standing else None)

    def draft(self, desk: Desk, agreement: Agreement, order: IntArray) -> Deal:
        standing = self.standing.get(desk.name)
        undertaking = Undertaking(
            agreement=agreement.digest,
            number=self._count + 1,
            distributor=desk.name,
            replaces=standing.agreement.digest if standing else None,
            agreed=agreement.compensation + (standing.undertaking.agreed if standing else 0),
            book=self._book,
            settings=FirmSettings.of(self._pricing.own, "manufacturer"),
            before=self._pricing.names(desk.order),
            order=self._pricing.names(order),
        )
        return Deal(agreement, self.place(desk), undertaking)

    def enter(self, deal: Deal) -> None:
        store = Store(deal.path, Agreement)
        if store.load() is None:
            write_whole(undertaking_path(deal.path), deal.undertaking.model_dump_json() + "\n")
        if store.keep(deal.agreement) != deal.agreement:
            raise NegschedError(f"{deal.path}: another process has saved a different agreement there")
        self.standing.pop(deal.undertaking.distributor, None)
        self.standing[deal.undertaking.distributor] = deal
        self.order, self._count = self._pricing.order_of(deal.undertaking.order), deal.undertaking.number

    def _deals(self) -> list[Deal]:
        found = self._shelf.agreements()
        undertakings = [undertaking_of(path, agreement) for path, agreement in found]
        # A deal that is over still ends the one that it replaced.
        ended = {each.replaces for each in (*undertakings, *(pair[1] for pair in found)) if each}
        deals = []
        for (path, agreement), undertaking in zip(found, undertakings, strict=True):
            if agreement.digest in ended:
                continue
            if agreement.binds(self._pricing.own):
                deals.append(
                    Deal(agreement, path, undertaking or infer(self._pricing, agreement, self._unbound()))
                )
            elif len(found) == 1:
                self._shelf.refuse_foreign(path)
        return sorted(deals, key=lambda deal: deal.undertaking.number)

    def _whose(self, deal: Deal) -> str | None:
        pricing, signer = self._pricing, deal.undertaking.distributor
        owners = {
            pricing.owner[pricing.number[job]] for job in deal.agreement.deliveries if job in pricing.number
        }
        if signer not in owners and len(owners) > 1:
            raise InputError(
                f"{deal.path}: its jobs now belong to several distributors; move it away if it is void"
            )
        return signer if signer in owners else owners.pop()

    def _carry_on(self) -> IntArray:
        *earlier, latest = self.standing.values()
        if latest.undertaking.number or not earlier:
            return self._pricing.order_of(latest.undertaking.order)
        promised = self._pricing.deliveries(self._unbound())
        for deal in self.standing.values():
            promised |= deal.agreement.deliveries_in(self._pricing.own)
        return self._pricing.order_of(sorted(promised, key=promised.__getitem__))


def infer(pricing: Pricing, agreement: Agreement, unbound: IntArray) -> Undertaking:
    """Stand in for an undertaking that is lost, or that the first release did not write.

    The book counts as the deal's own if it gives the deal's costs without and with the deal.
    """
    book, promised = pricing.own, agreement.deliveries_in(pricing.own)
    first = next(job for job in promised if job in pricing.number)
    desk = Desk(pricing, pricing.owner[pricing.number[first]], unbound)
    times, answer = {} if desk.name is None else pricing.deliveries(unbound), None
    if promised.keys() == set(desk.baseline.jobs) and same_start(book.calendar, agreement.start):
        unit, rows = counted([[max(promised[job], 0) for job in desk.baseline.jobs]])
        rules = ("smith",) if desk.workshop else ("smith", "dds")
        answers = (each for rule in rules if (each := desk.answers(unit, rows, rule)[0]))
        fitting = [each for each in answers if each[0] <= agreement.manufacturer_cost]
        answer = max(fitting, key=lambda each: each[0], default=None)
    times |= promised
    return Undertaking(
        agreement=agreement.digest,
        number=0,
        distributor=desk.name,
        replaces=agreement.replaces,
        agreed=agreement.agreed_in_all,
        book=pricing.fingerprint() if answer and desk.baseline.cost == agreement.baseline_cost else None,
        settings=FirmSettings.of(book, "manufacturer"),
        before=pricing.names(unbound),
        order=pricing.names(answer[1]) if answer else sorted(times, key=times.__getitem__),
    )

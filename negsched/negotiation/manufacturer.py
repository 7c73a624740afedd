"""The manufacturer's side of the protocol, apart from HTTP."""

import threading
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

from negsched.errors import InputError, NegschedError, option
from negsched.files.numerals import amount
from negsched.model.instance import Instance, refuse_features
from negsched.negotiation.agreement import Agreement
from negsched.negotiation.amounts import encode
from negsched.negotiation.approval import Approvals
from negsched.negotiation.desk import Desk
from negsched.negotiation.ledger import Deal, Ledger
from negsched.negotiation.limits import MAX_PAPER_JOBS, RULES, Rule
from negsched.negotiation.messages import Acceptance, QuoteRequest, Quotes, RefusedError
from negsched.negotiation.opening import Limits, Margin, Opening
from negsched.negotiation.outcome import Commitment
from negsched.negotiation.places import Shelf
from negsched.negotiation.pricing import Pricing
from negsched.negotiation.store import Store
from negsched.negotiation.talks import Talks

_ANY_LIMITS = Limits(body_bytes=1_024, batch=1, requests_per_second=1)


class Manufacturer:
    """Quotes without limit, and holds one deal with each distributor. Thread-safe.

    `on_deal` is called when a deal is accepted, and at once for each saved one on this book.
    """

    def __init__(
        self,
        book: Instance,
        *,
        rule: Rule = "smith",
        margin: object = 0,
        approve: Callable[[Commitment], bool] | None = None,
        agreement: Path | None = None,
        on_deal: Callable[[Commitment], None] = lambda _: None,
        tell: Callable[[str], None] = lambda _: None,
    ) -> None:
        self._pricing, self._margin = Pricing(book), Margin.asked(margin)
        _check_rule(self._pricing, rule)
        self._rule, self._on_deal, self.tell = rule, on_deal, tell
        self._approvals = approve and Approvals(approve, tell)
        self._lock, self.talks = threading.RLock(), Talks(tell)
        shelf = Shelf(book.source, "manufacturer", agreement)
        self._ledger = Ledger(self._pricing, shelf, cache(self._pricing.unbound_order), tell)
        self._desks: dict[str | None, Desk] = {}
        desk = self._desk(self._pricing.owner[0])
        Store(self._ledger.place(desk), Agreement).load()
        # Loading the kernels now keeps the first quote within the distributor's time-out.
        desk.answers(desk.baseline.unit, [desk.baseline.deliveries], rule)
        for deal in self._ledger.standing.values():
            self._take_up(deal)
        if not self._ledger.standing:
            like = "a file such as " * (desk.name is not None)
            tell(f"an accepted deal will be saved in {like}{self._ledger.place(desk)}")

    def opening(self, limits: Limits, name: str | None = None, anew: bool = False) -> Opening:
        """After a deal on this book, repeat that deal's baseline, unless the caller wants to start `anew`."""
        with self._lock:
            signed = None if anew else self._signed_desk(name)
            if signed is None:
                self.talks.begin(name)
            return self._opening(signed or self._desk(name), limits, held=signed is not None)

    def quote(self, batch: QuoteRequest, name: str | None = None) -> Quotes:
        with self._lock:
            desk = self._desk(name)
            if batch.baseline != desk.digest:
                desk = self._signed_desk(name) or desk
        _check(desk, batch.baseline, batch.deadlines)
        self.talks.hear(name)
        answers, before = desk.answers(batch.unit, batch.deadlines, self._rule), desk.baseline.cost
        prices = (answer and before + self._margin.price(answer[0] - before) for answer in answers)
        return Quotes(quotes=["infeasible" if price is None else price for price in prices])

    def accept(self, acceptance: Acceptance, name: str | None = None) -> Agreement:
        """Price the deal against all that is promised by now, and return it only once it is on disk."""
        with self._lock:
            standing = self._ledger.standing.get(name)
            if standing and standing.agreement.answers(acceptance):
                return standing.agreement
            self._check_succession(standing, acceptance)
            self.talks.hear(name)
            deal = self._priced(self._desk(name), acceptance)
            self._check_approval(name, deal, acceptance)
            try:
                self._ledger.enter(deal)
            except NegschedError as error:
                self.tell(str(error))
                raise RefusedError(503, "not_saved", "it cannot save the agreement") from None
            self._desks.clear()
            self.talks.end(name, deal=True)
            self._on_deal(self._commitment(deal))
            return deal.agreement

    def farewell(self, name: str | None = None) -> None:
        self.talks.end(name, deal=False)

    def _desk(self, name: str | None) -> Desk:
        if name not in self._desks:
            self._desks[name] = Desk(self._pricing, name, self._ledger.order)
        return self._desks[name]

    def _signed_desk(self, name: str | None) -> Desk | None:
        deal = self._ledger.standing.get(name)
        if deal is None or not self._ledger.is_current(deal):
            return None
        return Desk(self._pricing, name, self._pricing.order_of(deal.undertaking.before))

    def _opening(self, desk: Desk, limits: Limits = _ANY_LIMITS, held: bool = False) -> Opening:
        deal = self._ledger.standing.get(desk.name)
        return Opening(
            baseline=desk.baseline,
            digest=desk.digest,
            rule=self._rule,
            limits=limits,
            agreement=deal.agreement.digest if deal and held else None,
            margin=self._margin,
            distributor=desk.name,
            standing=deal.agreement if deal else None,
            agreed=deal.undertaking.agreed if deal else None,
            workshop=desk.workshop,
        )

    def _check_succession(self, standing: Deal | None, acceptance: Acceptance) -> None:
        """A client of the first release cannot name a deal. It may replace only one on an earlier book."""
        held = standing.agreement.digest if standing else None
        if acceptance.compensation is None and acceptance.replaces:
            raise RefusedError(422, "malformed", "replaces needs a compensation")
        excused = acceptance.compensation is None and not (standing and self._ledger.is_current(standing))
        if acceptance.replaces != held and not excused:
            detail = (
                f"a different deal is already accepted (digest {held[:12]})" if held else "no deal stands"
            )
            raise RefusedError(409, "other_agreement", detail)

    def _priced(self, desk: Desk, acceptance: Acceptance) -> Deal:
        _check(desk, acceptance.baseline, [acceptance.deadlines])
        (answer,), before = (
            desk.answers(acceptance.unit, [acceptance.deadlines], self._rule),
            desk.baseline.cost,
        )
        quote = answer and before + self._margin.price(answer[0] - before)
        if answer is None or quote != acceptance.cost:
            stated = "infeasible" if quote is None else encode(quote)
            raise RefusedError(409, "quote_changed", f"the quote is {stated}, not {encode(acceptance.cost)}")
        agreement = self._opening(desk).agreement_on(acceptance)
        if agreement.compensation < (least := acceptance.cost - before):
            raise RefusedError(409, "quote_changed", f"the compensation must be at least {encode(least)}")
        return self._ledger.draft(desk, agreement, answer[1])

    def _check_approval(self, name: str | None, deal: Deal, acceptance: Acceptance) -> None:
        if self._approvals is None:
            return
        verdict = self._approvals.verdict(name, partial(self._commitment, deal), deal.agreement.digest)
        if verdict is None:
            raise RefusedError(503, "awaiting_approval", "the deal awaits its planner's approval")
        if not verdict:
            # A client of the first release drops its offer only at a word that it knows.
            word = "quote_changed" if acceptance.compensation is None else "declined"
            raise RefusedError(409, word, "its planner declined the deal")

    def _take_up(self, deal: Deal) -> None:
        if self._ledger.is_current(deal):
            self._on_deal(self._commitment(deal))
        else:
            self.tell(
                f"the book has changed since agreement {deal.agreement.digest[:12]}, which stands. The "
                f"baseline is to carry on under it. A new deal replaces it, and adds only the difference to "
                f"the {amount(deal.undertaking.agreed)} agreed so far. If these are other orders, both firms "
                f"move that agreement away: yours is {deal.path}"
            )
        if broken := self._ledger.broken(deal):
            jobs = ", ".join(broken[:10]) + (f" and {len(broken) - 10:,} more" if broken[10:] else "")
            self.tell(f"warning: this book delivers {jobs} later than {deal.path} promises")

    def _commitment(self, deal: Deal) -> Commitment:
        record, pricing = deal.undertaking, self._pricing
        after, before = (pricing.schedule(pricing.order_of(each)) for each in (record.order, record.before))
        made = pricing.deliveries(pricing.order_of(record.order)) | deal.agreement.deliveries_in(pricing.own)
        after = after.promising([made[job] for job in pricing.book.job])
        return Commitment(
            deal.agreement, deal.path, after, before, record.distributor, record.replaces, record.agreed
        )


def _check_rule(pricing: Pricing, rule: str) -> None:
    if rule not in RULES:
        raise InputError(f"unknown rule {rule!r}; use one of {', '.join(RULES)}")
    if rule == "dds":
        refuse_features(pricing.own, f"{option('rule')} dds")
        if pricing.owner[0] is not None or len(pricing.book) > MAX_PAPER_JOBS:
            raise InputError(
                f"DDS quotes for one distributor and at most {MAX_PAPER_JOBS:,} jobs; use Smith's rule"
            )


def _check(desk: Desk, baseline: str, rows: list[list[int]]) -> None:
    if baseline != desk.digest:
        raise RefusedError(
            409, "other_baseline", "its order book or its plan is not the one that was asked about"
        )
    if any(len(row) != len(desk.jobs) for row in rows):
        raise RefusedError(422, "malformed", f"a request needs {len(desk.jobs):,} deadlines, one per job")

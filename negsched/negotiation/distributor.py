"""The distributor's side of the protocol, from the baseline to the signature."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from negsched.errors import InputError, NegschedError, option
from negsched.model.instance import Instance
from negsched.model.numbers import Exact
from negsched.model.settlement import Costs, settle
from negsched.negotiation.agreement import Agreement, scale_of
from negsched.negotiation.amounts import counted, simplest
from negsched.negotiation.client import Client
from negsched.negotiation.depot import Depot, Dispatch
from negsched.negotiation.messages import Acceptance, RefusedError
from negsched.negotiation.offer import Offer, offers_at
from negsched.negotiation.opening import Opening
from negsched.negotiation.outcome import Negotiation
from negsched.negotiation.settings import FirmSettings
from negsched.negotiation.signing import Signing
from negsched.negotiation.store import Store
from negsched.negotiation.view import Ask, Findings, Quoted, Reason, View, tell_units
from negsched.runtime import clock
from negsched.runtime.budget import Budget

Bargain = Callable[[View, Ask, Budget], Findings]
"""A protocol."""

_LEAST_SECONDS = 0.9
_ATTEMPTS, _OVERTAKEN = 6, ("other_baseline", "quote_changed")
"""Another distributor's deal may come between a quote and its acceptance."""


@dataclass
class Negotiator:
    """`budget` starts the clock. Waiting for a server that is still starting must not use up the search."""

    client: Client
    book: Instance
    signing: Signing
    method: str
    bargain: Bargain
    budget: Callable[[], Budget]
    share: Exact
    most_paid: Exact | None
    tell: Callable[[str], None]

    def negotiate(self, opening: Opening, anew: bool) -> Negotiation:
        """Sign the best quoted deal if it beats the baseline; or finish what an earlier run began."""
        self._started = clock.now()
        view = View(self.book, opening)
        self._check_release(view, anew)
        tell_units(view, self.tell)
        held = self.signing.held(view.opening)
        settled = held and view.opening.agreement and (held[1] or not anew)
        if held and settled and (outcome := self._repeated(view, held[0], anew)):
            return outcome
        if view.opening.agreement:
            view = View(self.book, self.client.opening(anew=True))
        for _ in range(_ATTEMPTS - 1):
            try:
                return self._talk(view)
            except RefusedError as error:
                if view.opening.distributor is None or error.refusal.error not in _OVERTAKEN:
                    raise
            self.tell("the manufacturer's plan has changed meanwhile; starting again")
            view = View(self.book, self.client.opening(anew))
        return self._talk(view)

    def _talk(self, view: View) -> Negotiation:
        opening = view.opening

        def ask(unit: Fraction, rows: list[list[int]]) -> list[Fraction | None]:
            return self.client.quote(opening, *simplest(unit / view.scale, rows))

        offer = self.signing.unsent_offer(opening)
        if offer and self._affords(offer.agreement.compensation):
            self.tell("an earlier run chose a deal; confirming that one, with no new search")
        else:
            offers_at(self.signing.place(opening)).discard()
            try:
                baseline, best, reason = self._choose(view, self._search(view, ask))
            except KeyboardInterrupt:
                self.client.farewell(opening)
                raise
            if best is None or reason is not None:
                proposal = best and Costs(opening.cost_of(best.quote), best.dispatch.cost)
                return self._no_deal(view, view, baseline, proposal, reason)
            offer = self._offer(view, baseline, best)
        restored = offer.restored(self.book)
        assert restored is not None
        try:
            return self._deal(offer.agreement, self.signing.sign(opening, offer), offer.method, *restored)
        except RefusedError as error:
            if error.refusal.error != "declined":
                raise
        depot, baseline, after = restored
        return self._no_deal(
            view, depot, baseline, Costs(offer.agreement.manufacturer_cost, after.cost), "declined"
        )

    def _repeated(self, view: View, path: Path, anew: bool) -> Negotiation | None:
        """Show the standing deal again. Without its offer, plan afresh for its deliveries."""
        agreement, offer = Store(path, Agreement).find(), offers_at(path).find()
        assert agreement is not None
        if offer and offer.agreement == agreement and (restored := offer.restored(self.book)):
            self.tell(f"an earlier run chose the deal in {path}; showing that one, with no new search")
            return self._deal(agreement, path, offer.method, *restored)
        if anew:
            return None
        if offer:
            raise NegschedError(
                f"a deal is already signed, in {path}, and a second is refused. To show it "
                f"again, use the same figures and rate as then; to replace it, add {option('renegotiate')}"
            )
        self.tell(
            f"a deal is already signed; planning for its deliveries. {option('renegotiate')} seeks another"
        )
        budget, promised = self.budget(), agreement.deliveries_in(self.book)
        baseline = view.best(view.deliveries, [], budget.portion(0.5))
        after = view.best([promised[job] for job in view.baseline.jobs], [baseline.order], budget)
        return self._deal(agreement, path, self.method, view, baseline, after)

    def _search(self, view: View, ask: Ask) -> Findings:
        """A baseline that had no time makes any deal look good, so it gets a short search of its own."""
        budget = self.budget()
        hasty = budget.seconds_left < _LEAST_SECONDS
        findings = self.bargain(view, ask, budget)
        if not (hasty and findings.quoted):
            return findings
        overtime = replace(budget, deadline=clock.now() + _LEAST_SECONDS, iterations=1)
        baseline = view.best(view.deliveries, [findings.baseline.order], overtime)
        return (
            Findings(baseline, findings.quoted, "time")
            if baseline.cost < findings.baseline.cost
            else findings
        )

    def _choose(self, view: View, findings: Findings) -> tuple[Dispatch, Quoted | None, Reason | None]:
        """No saving may come from searching one side longer, so the baseline tries every order."""
        rivals = (view.earliest(view.deliveries, each.dispatch.order) for each in findings.quoted)
        baseline = min((findings.baseline, *rivals), key=lambda dispatch: dispatch.cost)
        ranked = sorted(findings.quoted, key=lambda each: each.total)
        paying = [each for each in ranked if each.total < view.baseline.cost + baseline.cost]
        for each in paying:
            if self._affords(each.quote - view.baseline.cost):
                return baseline, each, None
        return baseline, ranked[0] if ranked else None, "budget" if paying else findings.reason

    def _affords(self, payment: Fraction) -> bool:
        return self.most_paid is None or payment <= self.most_paid

    def _offer(self, view: View, baseline: Dispatch, best: Quoted) -> Offer:
        opening, book = view.opening, self.book
        unit, (deadlines,) = counted([[time / view.scale for time in best.dispatch.deliveries]])
        terms: dict[str, Any] = {}
        if not opening.first_release:
            before = Costs(opening.baseline.cost, baseline.cost)
            shared = settle(
                before, Costs(opening.cost_of(best.quote), best.dispatch.cost), self.share
            ).compensation
            if self.most_paid is not None and shared > self.most_paid:
                self.tell(
                    f"{option('budget')} leaves the manufacturer less than {option('share')} would give it"
                )
                shared = Fraction(self.most_paid)
            terms = {
                "compensation": max(shared, best.quote - before.manufacturer),
                "replaces": opening.replaced,
            }
            if book.calendar and not opening.baseline.start:
                terms |= {"start": book.calendar.start, "time_unit": book.time_unit}
        acceptance = Acceptance(
            baseline=opening.digest, unit=unit, deadlines=deadlines, cost=best.quote, **terms
        )
        agreement = opening.agreement_on(acceptance)
        return Offer(
            format=agreement.format,
            agreement=agreement,
            book=view.fingerprint(scale_of(agreement.time_unit, book.time_unit)),
            method=self.method,
            settings=FirmSettings.of(view.own, "distributor"),
            starts=list(map(Fraction, best.dispatch.starts)),
            baseline_starts=list(map(Fraction, baseline.starts)),
        )

    def _deal(
        self, agreement: Agreement, path: Path, method: str, depot: Depot, baseline: Dispatch, after: Dispatch
    ) -> Negotiation:
        was = Costs(agreement.baseline_cost, baseline.cost)
        now = Costs(agreement.manufacturer_cost, after.cost)
        schedule, unagreed = depot.schedule(after), depot.schedule(baseline)
        return Negotiation(method, was, now, now, schedule, unagreed, agreement, path, *self._effort())

    def _no_deal(
        self, view: View, depot: Depot, baseline: Dispatch, proposal: Costs | None, reason: Reason | None
    ) -> Negotiation:
        self.client.farewell(view.opening)
        costs, schedule = Costs(view.baseline.cost, baseline.cost), depot.schedule(baseline)
        unsigned = Negotiation(
            self.method, costs, costs, proposal, schedule, schedule, None, None, *self._effort()
        )
        return replace(unsigned, reason=reason, standing=view.opening.standing)

    def _effort(self) -> tuple[int, int, float]:
        return self.client.requests, self.client.quotes, clock.now() - self._started

    def _check_release(self, view: View, anew: bool) -> None:
        if not view.opening.first_release:
            return
        for name, wanted in (("share", self.share), ("renegotiate", anew)):
            if wanted:
                raise InputError(f"the manufacturer's negsched is too old to honour {option(name)}")
        if self.book.calendar and not view.baseline.start:
            self.tell(
                "warning: the agreement will have no start, unless the manufacturer gives one or upgrades"
            )

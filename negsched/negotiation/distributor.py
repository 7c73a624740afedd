"""The distributor's side of the protocol, from the baseline to the signature."""

from collections.abc import Callable
from fractions import Fraction
from pathlib import Path

from negsched.model.instance import Instance
from negsched.model.settlement import Costs
from negsched.negotiation.agreement import Agreement
from negsched.negotiation.amounts import counted, simplest
from negsched.negotiation.client import Client
from negsched.negotiation.messages import Acceptance, Opening
from negsched.negotiation.offer import Offer, Signing
from negsched.negotiation.outcome import Negotiation
from negsched.negotiation.places import default_path
from negsched.negotiation.view import Ask, Dispatch, Quoted, View
from negsched.runtime import clock
from negsched.runtime.budget import Budget

Bargain = Callable[[View, Ask, Budget], tuple[Dispatch, list[Quoted]]]
"""A protocol: it returns the distributor's baseline, and the schedules that were quoted."""


def negotiate_with(
    client: Client,
    book: Instance,
    method: str,
    bargain: Bargain,
    budget: Budget,
    path: Path | None,
    tell: Callable[[str], None],
) -> Negotiation:
    """Sign the best quoted deal if it beats the baseline; or finish the deal that an earlier run began."""
    started = clock.now()
    opening = client.opening()
    view = View(book, opening.baseline)
    _tell_units(view, tell)

    def ask(unit: Fraction, rows: list[list[int]]) -> list[Fraction | None]:
        return client.quote(opening, *simplest(unit / view.scale, rows))

    signing = Signing(path or default_path(book, "distributor", opening.digest), client, opening)
    offer = signing.earlier_offer(view.fingerprint())
    best: Quoted | None
    if offer:
        tell(f"an earlier run chose the deal in {signing.path}; confirming that one, with no new search")
        baseline, best = _restored(view, offer)
    else:
        baseline, best = _choose(view, *bargain(view, ask, budget))
        if best and best.total < opening.baseline.cost + baseline.cost:
            offer = _offer(view, opening, method, baseline, best)
    if offer:
        signing.sign(offer)

    before = Costs(opening.baseline.cost, baseline.cost)
    proposal = best and Costs(best.manufacturer_cost, best.dispatch.cost)
    return Negotiation(
        method=offer.method if offer else method,
        before=before,
        after=proposal if offer and proposal else before,
        proposal=proposal,
        schedule=view.schedule(best.dispatch if offer and best else baseline),
        baseline=view.schedule(baseline),
        agreement=offer.agreement if offer else None,
        path=signing.path if offer else None,
        requests=client.requests,
        quotes=client.quotes,
        seconds=clock.now() - started,
    )


def _choose(view: View, baseline: Dispatch, quoted: list[Quoted]) -> tuple[Dispatch, Quoted | None]:
    """A saving must never come from having searched one side longer, so the baseline tries every order."""
    rivals = (view.earliest(view.deliveries, each.dispatch.order) for each in quoted)
    return (
        min((baseline, *rivals), key=lambda dispatch: dispatch.cost),
        min(quoted, key=lambda each: each.total, default=None),
    )


def _offer(view: View, opening: Opening, method: str, baseline: Dispatch, best: Quoted) -> Offer:
    unit, (deadlines,) = counted([[time / view.scale for time in best.dispatch.deliveries]])
    terms = Acceptance(baseline=opening.digest, unit=unit, deadlines=deadlines, cost=best.manufacturer_cost)
    return Offer(
        agreement=Agreement.on(opening.baseline, terms),
        book=view.fingerprint(),
        method=method,
        starts=list(map(Fraction, best.dispatch.starts)),
        baseline_starts=list(map(Fraction, baseline.starts)),
    )


def _restored(view: View, offer: Offer) -> tuple[Dispatch, Quoted]:
    agreement = offer.agreement
    deliveries = [agreement.deliveries[job] * view.scale for job in view.baseline.jobs]
    return (
        view.checked(view.deliveries, offer.baseline_starts),
        Quoted(view.checked(deliveries, offer.starts), agreement.manufacturer_cost),
    )


def _tell_units(view: View, tell: Callable[[str], None]) -> None:
    ours, theirs = view.book.time_unit, view.baseline.time_unit
    if ours and theirs and ours != theirs:
        tell(f"the manufacturer counts in {theirs}, and so does the agreement; your schedule is in {ours}")
    elif ours != theirs:
        firm = "distributor" if ours else "manufacturer"
        tell(f"warning: only the {firm} states a unit of time; taking both files to be in {ours or theirs}")

"""The distributor's records, kept in step with the manufacturer's."""

import time
from collections.abc import Callable
from pathlib import Path

from negsched.errors import InputError, NegschedError, option
from negsched.model.instance import Instance
from negsched.negotiation import client as wire
from negsched.negotiation.agreement import Agreement
from negsched.negotiation.amounts import counted
from negsched.negotiation.messages import Acceptance, RefusedError
from negsched.negotiation.offer import Offer, offers_at
from negsched.negotiation.opening import Opening
from negsched.negotiation.places import Shelf
from negsched.negotiation.store import Store

_DEFINITE_NO = ("other_agreement", "other_baseline", "quote_changed", "declined")


class Signing:
    def __init__(
        self,
        client: wire.Client,
        book: Instance,
        named: Path | None,
        wait: float,
        tell: Callable[[str], None],
    ) -> None:
        self._client, self._book, self._wait, self._tell = client, book, wait, tell
        self._shelf = Shelf(book.source, "distributor", named)

    def held(self, opening: Opening) -> tuple[Path, bool] | None:
        """Return the file of the deal that the manufacturer holds, and whether it was fetched just now."""
        digest = opening.replaced or opening.agreement
        saved = self._shelf.agreements()
        if digest is None:
            self._check_none_stands(opening, saved)
            return None
        if path := next((path for path, each in saved if each.digest == digest), None):
            return path, False
        agreement = opening.standing
        path = self._shelf.place(agreement.baseline, agreement.replaces) if agreement else self.place(opening)
        offer = offers_at(path).find()
        if offer and offer.agreement.digest != digest:
            offers_at(path).discard()  # another deal won
        elif offer:
            agreement = offer.agreement
        if agreement is None:
            raise NegschedError(
                f"the manufacturer has already accepted a deal on this baseline ({digest[:12]}), and its "
                f"release cannot send it again. If you signed it, name its file with {option('agreement')}"
            )
        if Store(path, Agreement).keep(agreement) != agreement:
            raise NegschedError(f"{path} holds another agreement than the manufacturer's, {digest[:12]}")
        self._tell(f"fetched agreement {digest[:12]}, which the manufacturer holds, into {path}")
        return path, True

    def place(self, opening: Opening) -> Path:
        return self._shelf.place(opening.digest, opening.replaced)

    def unsent_offer(self, opening: Opening) -> Offer | None:
        """Return the offer of an earlier run if it still fits, or clear the way for a new one."""
        path = self.place(opening)
        Store(path, Agreement).load()
        offers = offers_at(path)
        if (offer := offers.load()) is None:
            return None
        about = offer.agreement.baseline, offer.agreement.replaces
        if about != (opening.digest, opening.replaced):
            if opening.first_release or not offer.agreement.binds(self._book):
                raise InputError(
                    f"{offers.path}: it is about another baseline; name a new file with {option('agreement')}"
                )
        elif offer.restored(self._book):
            return offer
        offers.discard()  # it never arrived
        return None

    def sign(self, opening: Opening, offer: Offer) -> Path:
        """Save the offer, have it accepted, and save the agreement. Each step may be repeated."""
        path = self.place(opening)
        offers = offers_at(path)
        if offers.keep(offer) != offer:
            raise NegschedError(f"another run has just made an offer, in {offers.path}; run this again")
        unsettled = f"the offer is kept in {offers.path}; run the same command again to finish the deal"
        try:
            accepted = self._accepted(_acceptance(opening, offer.agreement))
        except NegschedError as error:
            if isinstance(error, RefusedError) and error.refusal.error in _DEFINITE_NO:
                if not path.exists():
                    offers.discard()
                raise
            raise NegschedError(f"{error}\n  {unsettled}") from None
        if accepted != offer.agreement:
            raise NegschedError(f"the manufacturer answered with other terms than were offered; {unsettled}")
        if Store(path, Agreement).keep(accepted) != accepted:
            raise NegschedError(f"{path} now holds another agreement; {unsettled}")
        return path

    def _accepted(self, acceptance: Acceptance) -> Agreement:
        give_up_at, pauses = time.monotonic() + self._wait, 0
        while True:
            try:
                return self._client.accept(acceptance)
            except RefusedError as error:
                if error.refusal.error != "awaiting_approval" or time.monotonic() >= give_up_at:
                    raise
            if not pauses:
                self._tell(f"waiting up to {self._wait:g} s for the manufacturer to approve the deal")
            time.sleep(wire.PAUSES[min(pauses, 2)])
            pauses += 1

    def _check_none_stands(self, opening: Opening, saved: list[tuple[Path, Agreement]]) -> None:
        """Never sign beside a deal of ours that the manufacturer does not know: both would be owed."""
        replaced = {each.replaces for _, each in saved}
        for path, agreement in reversed(saved):
            if agreement.digest in replaced:
                continue
            if not agreement.binds(self._book):
                if len(saved) == 1:
                    self._shelf.refuse_foreign(path)
                continue
            both = (
                f"{path} covers these jobs, but the manufacturer does not name it, so a new deal adds to it"
            )
            if opening.first_release and agreement.baseline_cost != opening.baseline.cost:
                self._tell(f"warning: {both}")
                return
            raise NegschedError(
                f"{both}, and is refused. If that deal stands, the manufacturer names its copy with "
                f"{option('agreement')}, upgrading if need be; if it is over, move the file away"
            )


def _acceptance(opening: Opening, agreement: Agreement) -> Acceptance:
    unit, (deadlines,) = counted([list(agreement.deliveries.values())])
    quote = opening.quote_of(agreement.manufacturer_cost)
    terms = Acceptance(baseline=agreement.baseline, unit=unit, deadlines=deadlines, cost=quote)
    if opening.first_release:
        return terms
    more = (
        "compensation",
        "replaces",
        *(name for name in ("time_unit", "start") if not getattr(opening.baseline, name)),
    )
    return terms.model_copy(update={name: getattr(agreement, name) for name in more})

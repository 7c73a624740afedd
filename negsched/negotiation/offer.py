"""The distributor's private record of a deal, which makes accepting it safe against a crash.

The offer is on disk before the acceptance is sent, and only the manufacturer's definite no removes it.
So whenever the manufacturer may hold a deal, a rerun finds that very deal here and sends it again.
"""

from pathlib import Path
from typing import Literal, Self

from pydantic import BaseModel, model_validator

from negsched.errors import InputError, NegschedError
from negsched.negotiation.agreement import Agreement
from negsched.negotiation.amounts import Amount
from negsched.negotiation.client import Client
from negsched.negotiation.messages import Digest, Opening, RefusedError
from negsched.negotiation.places import offer_path
from negsched.negotiation.store import Store

_DEFINITE_NO = ("other_agreement", "quote_changed")


class Offer(BaseModel):
    """The agreement to be, with the distributor's start times in the baseline's order of jobs."""

    kind: Literal["negsched offer"] = "negsched offer"
    format: Literal[1] = 1
    agreement: Agreement
    book: Digest
    method: str
    starts: list[Amount]
    baseline_starts: list[Amount]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not len(self.starts) == len(self.baseline_starts) == len(self.agreement.deliveries):
            raise ValueError("it needs one start per job")
        return self


class Signing:
    """The distributor's two files for one baseline: the offer, and the agreement."""

    def __init__(self, path: Path, client: Client, opening: Opening) -> None:
        self.path = path
        self._agreements = Store(path, Agreement)
        self._offers = Store(offer_path(path), Offer)
        self._client = client
        self._opening = opening

    def earlier_offer(self, book: str) -> Offer | None:
        """Return the offer that an earlier run made, or None if the way is clear for a new one."""
        signed, offer, held = self._agreements.load(), self._offers.load(), self._opening.agreement
        for path, agreement in ((self.path, signed), (self._offers.path, offer and offer.agreement)):
            if agreement and agreement.baseline != self._opening.digest:
                raise InputError(f"{path}: it is about another baseline; name a new file with --agreement")
        if offer and signed in (None, offer.agreement):
            if offer.book == book:
                return offer
            if not signed and held != offer.agreement.digest:
                self._offers.discard()  # made for other figures, and it never arrived
            else:
                signed = signed or self._agreements.keep(offer.agreement)
        if signed:
            raise NegschedError(
                f"a deal on this baseline is already signed, in {self.path}, and a second is refused. "
                f"To show it again, use the same figures and rate as then, and {self._offers.path.name}"
            )
        if held:
            raise NegschedError(
                f"the manufacturer has already accepted a deal on this baseline (digest {held[:12]}), and a "
                "second is refused. If you signed it, name its file with --agreement"
            )
        return None

    def sign(self, offer: Offer) -> None:
        """Save the offer, have it accepted, and save the agreement. Each step may be repeated."""
        if self._offers.keep(offer) != offer:
            raise NegschedError(f"another run has just made an offer, in {self._offers.path}; run this again")
        unsettled = f"the offer is kept in {self._offers.path}; run the same command again to finish the deal"
        try:
            accepted = self._client.accept(offer.agreement.acceptance(self._opening.baseline))
        except NegschedError as error:
            if isinstance(error, RefusedError) and error.refusal.error in _DEFINITE_NO:
                if not self.path.exists():
                    self._offers.discard()
                raise
            raise NegschedError(f"{error}\n  {unsettled}") from None
        if accepted != offer.agreement:
            raise NegschedError(f"the manufacturer answered with other terms than were offered; {unsettled}")
        if self._agreements.keep(accepted) != accepted:
            raise NegschedError(f"{self.path} now holds another agreement; {unsettled}")

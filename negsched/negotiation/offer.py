"""The distributor's private record of a deal, which makes accepting it safe against a crash.

The offer is on disk before the acceptance is sent, and only the manufacturer's definite no removes it.
So whenever the manufacturer may hold a deal, a rerun finds that very deal here and sends it again.
"""

from pathlib import Path
from typing import Literal, Self

from pydantic import BaseModel, model_validator

from negsched.model.instance import Instance
from negsched.negotiation.agreement import Agreement, scale_of
from negsched.negotiation.amounts import Amount
from negsched.negotiation.depot import Depot, Dispatch
from negsched.negotiation.messages import Digest
from negsched.negotiation.places import offer_path
from negsched.negotiation.settings import FirmSettings
from negsched.negotiation.store import Store


class Offer(BaseModel):
    """The agreement to be, with the distributor's start times in that agreement's order of jobs."""

    kind: Literal["negsched offer"] = "negsched offer"
    format: Literal[1, 2] = 1  # that of its agreement
    agreement: Agreement
    book: Digest
    method: str
    starts: list[Amount]
    baseline_starts: list[Amount]
    settings: FirmSettings | None = None

    def restored(self, book: Instance) -> tuple[Depot, Dispatch, Dispatch] | None:
        """Return the schedules without and with the deal, or None if it was made for other figures."""
        agreement = self.agreement
        if agreement.deliveries.keys() != set(book.job):
            return None
        depot, scale = Depot(book, agreement.deliveries), scale_of(agreement.time_unit, book.time_unit)
        if depot.fingerprint(scale) != self.book:
            return None
        deliveries = [time * scale for time in agreement.deliveries.values()]
        return (
            depot,
            depot.starting_at(self.baseline_starts),
            depot.earliest(deliveries, depot.order_of(self.starts)),
        )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not len(self.starts) == len(self.baseline_starts) == len(self.agreement.deliveries):
            raise ValueError("it needs one start per job")
        if min(self.baseline_starts) < 0:
            raise ValueError("a start cannot be negative")
        return self


def offers_at(agreement: Path) -> Store[Offer]:
    return Store(offer_path(agreement), Offer)

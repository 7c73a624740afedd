"""What each firm is left with. Money is exact."""

from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from negsched.files.firm_schedule import FirmSchedule
from negsched.model.settlement import Costs, Settlement, settle
from negsched.negotiation.agreement import Agreement


@dataclass(frozen=True)
class Commitment:
    """The manufacturer's end of a deal. It never learns the distributor's cost or the saving."""

    agreement: Agreement
    path: Path
    schedule: FirmSchedule
    baseline: FirmSchedule

    def figures(self) -> dict[str, object]:
        return {
            "manufacturer_cost": self.schedule.cost,
            "compensation": self.agreement.compensation,
            "digest": self.agreement.digest,
        }


@dataclass(frozen=True)
class Negotiation:
    """The distributor's end. Without a deal, the costs and the schedule are the baseline's.

    There is no lower bound, since none can be proved from estimates of the other firm's times.
    `proposal` holds the costs of the best plan that was quoted, even if it lost to the baseline.
    """

    method: str
    before: Costs
    after: Costs
    proposal: Costs | None
    schedule: FirmSchedule
    baseline: FirmSchedule
    agreement: Agreement | None
    path: Path | None
    requests: int
    quotes: int
    seconds: float

    @property
    def settlement(self) -> Settlement:
        return settle(self.before, self.after)

    @property
    def cost(self) -> Fraction:
        return self.after.total

    def figures(self) -> dict[str, object]:
        return {
            "method": self.method,
            "deal": self.agreement is not None,
            "cost": self.cost,
            "manufacturer_cost": self.after.manufacturer,
            "distributor_cost": self.after.distributor,
            "compensation": self.settlement.compensation,
            "saving": self.settlement.saving,
            "baseline_cost": self.before.total,
            "proposal_cost": self.proposal.total if self.proposal else None,
            "agreement": str(self.path) if self.path else None,
            "digest": self.agreement.digest if self.agreement else None,
            "requests": self.requests,
            "quotes": self.quotes,
            "seconds": round(self.seconds, 3),
        }

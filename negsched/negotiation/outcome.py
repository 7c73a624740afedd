"""What each firm is left with. Money is exact."""

from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from negsched.files.firm_schedule import FirmSchedule
from negsched.model.settlement import Costs, Settlement
from negsched.negotiation.agreement import Agreement


@dataclass(frozen=True)
class Commitment:
    """The manufacturer's end of a deal. It never learns the distributor's cost or the saving."""

    agreement: Agreement
    path: Path
    schedule: FirmSchedule
    baseline: FirmSchedule
    distributor: str | None
    replaces: str | None
    agreed_in_all: Fraction

    @property
    def gain(self) -> Fraction:
        return self.agreement.compensation + self.baseline.cost - self.schedule.cost

    def figures(self) -> dict[str, object]:
        return {
            "manufacturer_cost": self.schedule.cost,
            "compensation": self.agreement.compensation,
            "manufacturer_gain": self.gain,
            **_succession(self.replaces, self.agreed_in_all),
            "digest": self.agreement.digest,
        }


@dataclass(frozen=True)
class Negotiation:
    """The distributor's end. Without a deal, the costs and the schedule are the baseline's.

    There is no lower bound, since none can be proved from estimates of the other firm's times.

    Attributes
    ----------
    agreement
        The saved file's fields as attributes; None without a deal.
    reason
        Why there is no deal: "time", "none_better", "none_found", "price", "budget" or "declined".
    """

    method: str
    before: Costs
    after: Costs
    proposal: Costs | None  # of the best plan that was quoted, even if it lost to the baseline
    schedule: FirmSchedule
    baseline: FirmSchedule
    agreement: Agreement | None
    path: Path | None
    requests: int
    quotes: int
    seconds: float
    reason: str | None = None
    standing: Agreement | None = None  # an earlier deal, which stays in force for want of a new one

    @property
    def settlement(self) -> Settlement:
        payment = self.agreement.compensation if self.agreement else Fraction(0)
        gain = payment + self.before.manufacturer - self.after.manufacturer
        return Settlement(payment, self.before.total - self.after.total, gain)

    @property
    def cost(self) -> Fraction:
        return self.after.total

    def figures(self) -> dict[str, object]:
        """Return the figures of ``negsched negotiate --json``, with money as fractions."""
        return {
            "method": self.method,
            "deal": self.agreement is not None,
            "cost": self.cost,
            "manufacturer_cost": self.after.manufacturer,
            "distributor_cost": self.after.distributor,
            "compensation": self.settlement.compensation,
            "saving": self.settlement.saving,
            "manufacturer_gain": self.settlement.manufacturer_gain,
            **(_succession(self.agreement.replaces, self.agreement.agreed_in_all) if self.agreement else {}),
            "reason": self.reason,
            "standing": self.standing.digest if self.standing else None,
            "baseline_cost": self.before.total,
            "proposal_cost": self.proposal.total if self.proposal else None,
            "agreement": str(self.path) if self.path else None,
            "digest": self.agreement.digest if self.agreement else None,
            "requests": self.requests,
            "quotes": self.quotes,
            "seconds": round(self.seconds, 3),
        }


def _succession(replaces: str | None, agreed_in_all: Fraction) -> dict[str, object]:
    return {"replaces": replaces, "agreed_in_all": agreed_in_all} if replaces else {}

"""The document that both firms keep."""

from datetime import datetime
from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from negsched.negotiation.amounts import Amount, counted
from negsched.negotiation.messages import Acceptance, Baseline, Digest, TimeUnit, digest_of


class _Terms(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    kind: Literal["negsched agreement"] = "negsched agreement"
    format: Literal[1] = 1
    baseline: Digest
    time_unit: TimeUnit | None
    start: datetime | None
    baseline_cost: Amount = Field(description="The manufacturer's cost without the deal.")
    manufacturer_cost: Amount
    compensation: Amount
    deliveries: dict[str, Amount] = Field(description="The time by which each job is delivered.")

    def _digest(self) -> str:
        return digest_of(self.model_dump(mode="json", exclude={"digest"}))


class Agreement(_Terms):
    """The deal. It follows from the baseline and the acceptance alone, so both firms write the same one."""

    digest: Digest = Field(description="The SHA-256 of the other fields.")

    @classmethod
    def on(cls, baseline: Baseline, acceptance: Acceptance) -> Self:
        times = [count * acceptance.unit for count in acceptance.deadlines]
        terms = _Terms(
            baseline=acceptance.baseline,
            time_unit=baseline.time_unit,
            start=baseline.start,
            baseline_cost=baseline.cost,
            manufacturer_cost=acceptance.cost,
            compensation=acceptance.cost - baseline.cost,
            deliveries=dict(zip(baseline.jobs, times, strict=True)),
        )
        return cls(**dict(terms), digest=terms._digest())

    def acceptance(self, baseline: Baseline) -> Acceptance:
        unit, (deadlines,) = counted([[self.deliveries[job] for job in baseline.jobs]])
        return Acceptance(baseline=self.baseline, unit=unit, deadlines=deadlines, cost=self.manufacturer_cost)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.digest != self._digest():
            raise ValueError("its digest does not match its terms, so it has been changed")
        return self

"""The manufacturer's first answer, and the agreement that an acceptance makes of it."""

from fractions import Fraction
from typing import Self

from pydantic import BaseModel, Field, model_validator

from negsched.errors import InputError, option
from negsched.model.numbers import exact
from negsched.model.shop import MAX_MACHINES
from negsched.negotiation.agreement import Agreement, optional
from negsched.negotiation.amounts import Amount, Counts, Unit
from negsched.negotiation.messages import Acceptance, Baseline, Digest


class Limits(BaseModel):
    body_bytes: int = Field(ge=1_024)
    batch: int = Field(ge=1)
    requests_per_second: int = Field(ge=1, le=10**9)


class Margin(BaseModel):
    """What every quote holds beyond the manufacturer's cost."""

    fixed: Amount = Fraction(0)
    factor: Amount = Field(default=Fraction(0), description="Of the extra cost, if there is any.")

    @classmethod
    def asked(cls, margin: object) -> Self:
        """Read a sum of money, or a percentage such as "20%"."""
        relative = isinstance(margin, str) and margin.strip().endswith("%")
        try:
            number = Fraction(exact(str(margin).strip()[:-1].strip() if relative else margin))
            return cls(factor=number / 100) if relative else cls(fixed=number)
        except ValueError:
            raise InputError(
                f"{option('margin')} must be a sum such as 50 or a percentage such as 20%, and not negative; "
                f"it is {margin!r}"
            ) from None

    def price(self, extra_cost: Fraction) -> Fraction:
        return extra_cost + self.fixed + self.factor * max(extra_cost, Fraction(0))

    def extra_cost(self, price: Fraction) -> Fraction:
        rest = price - self.fixed
        return min(rest, rest / (1 + self.factor))

    @model_validator(mode="after")
    def _check(self) -> Self:
        if min(self.fixed, self.factor) < 0:
            raise ValueError("a margin cannot be negative")
        return self


class Workshop(BaseModel):
    """What the baseline's delivery times do not show of a real shop. Lists by job follow the baseline's."""

    unit: Unit
    times: Counts
    releases: Counts
    rates: list[Amount] = Field(description="What a unit of time costs for each job.")
    machines: int = Field(ge=1, le=MAX_MACHINES)
    pauses: bool
    hours: Counts = Field(description="Openings and closings in turn. The last opening has no closing.")
    busy: list[Counts] = Field(description="Runs of other distributors' work: release, work and latest end.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.hours) % 2 == 0 or self.hours != sorted(set(self.hours)):
            raise ValueError("the hours must rise, and end with an opening")
        if any(len(run) != 3 for run in self.busy) or min(self.rates, default=0) < 0:
            raise ValueError("a run of work has three times, and no rate is negative")
        return self


class Opening(BaseModel):
    baseline: Baseline
    digest: Digest = Field(description="Names this baseline in later requests.")
    rule: str = Field(description='How deadlines are priced: "smith" or "dds".')
    limits: Limits
    agreement: Digest | None = Field(description="The digest of the deal on this book, once one is accepted.")
    margin: Margin | None = optional("Only a server of the first release states none.")
    distributor: str | None = optional("Whose token this is, where there are several.")
    standing: Agreement | None = optional("The caller's agreement in force, which a new one replaces.")
    agreed: Amount | None = optional("The compensation under that one and all that it replaced.")
    workshop: Workshop | None = optional("Left out in the paper's model.")

    @property
    def first_release(self) -> bool:
        """Such a server knows no margin, share, replacement or start of the distributor's."""
        return self.margin is None

    @property
    def replaced(self) -> str | None:
        return self.standing.digest if self.standing else None

    def cost_of(self, quote: Fraction) -> Fraction:
        """Return the manufacturer's cost, without the margin."""
        return self.baseline.cost + (self.margin or Margin()).extra_cost(quote - self.baseline.cost)

    def quote_of(self, cost: Fraction) -> Fraction:
        return self.baseline.cost + (self.margin or Margin()).price(cost - self.baseline.cost)

    def agreement_on(self, acceptance: Acceptance) -> Agreement:
        """An acceptance without a compensation gets the first release's form, whose cost is the quote."""
        baseline, times = self.baseline, [count * acceptance.unit for count in acceptance.deadlines]
        terms = {
            "baseline": acceptance.baseline,
            "time_unit": baseline.time_unit or acceptance.time_unit,
            "start": baseline.start or acceptance.start,
            "baseline_cost": baseline.cost,
            "deliveries": dict(zip(baseline.jobs, times, strict=True)),
        }
        if acceptance.compensation is None:
            quote = acceptance.cost
            return Agreement.of(**terms, manufacturer_cost=quote, compensation=quote - baseline.cost)
        return Agreement.of(
            **terms,
            manufacturer_cost=self.cost_of(acceptance.cost),
            compensation=acceptance.compensation,
            distributor=self.distributor,
            replaces=acceptance.replaces,
            agreed_before=self.agreed if acceptance.replaces else None,
        )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.digest != self.baseline.digest():
            raise ValueError("the digest is not that of the baseline")
        shop = self.workshop
        if shop and {len(shop.times), len(shop.releases), len(shop.rates)} != {len(self.baseline.jobs)}:
            raise ValueError("the workshop needs one time, release and rate per job")
        return self

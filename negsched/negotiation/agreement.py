"""The document that both firms keep."""

from datetime import datetime
from fractions import Fraction
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from negsched.model.calendar import SECONDS_PER_UNIT, Calendar
from negsched.model.instance import Instance
from negsched.model.numbers import Exact
from negsched.negotiation.amounts import Amount
from negsched.negotiation.messages import Acceptance, Digest, TimeUnit, digest_of

CHANGED = "its digest does not match its terms, so it has been changed"


def optional(description: str) -> Any:
    """Return a field that is left out when empty, so that what does not use it keeps its first form."""
    return Field(None, description=description, exclude_if=lambda value: value is None)


class _Terms(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    kind: Literal["negsched agreement"] = "negsched agreement"
    format: Literal[1, 2] = 1
    baseline: Digest
    time_unit: TimeUnit | None
    start: datetime | None
    baseline_cost: Amount = Field(description="The manufacturer's cost without this deal.")
    manufacturer_cost: Amount
    compensation: Amount = Field(description="What the distributor pays under this agreement alone.")
    deliveries: dict[str, Amount] = Field(min_length=1, description="The time by which each job is made.")
    distributor: str | None = optional("Which of several distributors signs.")
    replaces: Digest | None = optional("The agreement whose delivery times no longer hold.")
    agreed_before: Amount | None = optional("The compensation under all replaced agreements. It stays owed.")

    def _digest(self) -> str:
        return digest_of(self.model_dump(mode="json", exclude={"digest"}))


class Agreement(_Terms):
    """The deal. It follows from the opening and the acceptance alone, so both firms write the same one."""

    digest: Digest = Field(description="The SHA-256 of the other fields.")

    @classmethod
    def of(cls, **fields: Any) -> Self:
        """Use format 1 wherever it can hold the terms, so that the first release can read them."""
        terms = _Terms(**fields)
        extra_cost = terms.manufacturer_cost - terms.baseline_cost
        if terms.distributor or terms.replaces or terms.compensation != extra_cost:
            terms = terms.model_copy(update={"format": 2})
        return cls(**dict(terms), digest=terms._digest())

    @property
    def agreed_in_all(self) -> Fraction:
        return self.compensation + (self.agreed_before or 0)

    def answers(self, acceptance: Acceptance) -> bool:
        """Whether this is the agreement that `acceptance` asks for."""
        payment = acceptance.compensation
        return (
            (acceptance.baseline, acceptance.replaces) == (self.baseline, self.replaces)
            and [count * acceptance.unit for count in acceptance.deadlines] == list(self.deliveries.values())
            and self.compensation == (acceptance.cost - self.baseline_cost if payment is None else payment)
        )

    def deliveries_in(self, book: Instance) -> dict[str, Exact]:
        """Return the delivery times in a book's unit, counted from its start."""
        scale = scale_of(self.time_unit, book.time_unit)
        shift = book.calendar.time(self.start) if book.calendar and self.start else 0
        return {job: time * scale + shift for job, time in self.deliveries.items()}

    def binds(self, book: Instance) -> bool:
        """Whether it promises one of the book's jobs, and was not over before the book's start."""
        deliveries = self.deliveries_in(book)
        return max(deliveries.values()) >= 0 and not deliveries.keys().isdisjoint(book.job)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.digest != self._digest():
            raise ValueError(CHANGED)
        return self


def scale_of(unit: str | None, counted_in: str | None) -> Fraction:
    """Where only one firm states a unit of time, it is taken for both."""
    return (
        Fraction(SECONDS_PER_UNIT[unit], SECONDS_PER_UNIT[counted_in]) if unit and counted_in else Fraction(1)
    )


def same_start(calendar: Calendar | None, start: datetime | None) -> bool:
    return calendar is None or start is None or calendar.time(start) == 0

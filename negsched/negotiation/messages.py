"""What crosses the wire, with `opening` and `agreement`. Later fields are optional, so /v1 serves all."""

import hashlib
import json
from collections.abc import Sequence
from datetime import datetime
from fractions import Fraction
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, FailFast, Field, model_validator

from negsched.errors import NegschedError
from negsched.model.instance import MAX_JOBS
from negsched.negotiation.amounts import Amount, Counts, Unit
from negsched.negotiation.limits import MAX_BATCH

BASELINE_ROUTE = "/v1/baseline"
QUOTES_ROUTE = "/v1/quotes"
AGREEMENT_ROUTE = "/v1/agreement"
RENEGOTIATION_ROUTE = "/v1/renegotiation"
FAREWELL_ROUTE = "/v1/farewell"
DESCRIPTION_ROUTE = "/openapi.json"

Digest = Annotated[str, Field(pattern="^[0-9a-f]{64}$")]
TimeUnit = Literal["seconds", "minutes", "hours", "days"]


def digest_of(document: Any) -> str:
    """Return the SHA-256 of a document as ASCII JSON with sorted keys and no spaces."""
    return hashlib.sha256(json.dumps(document, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def first_fault(errors: Sequence[Any]) -> str:
    """Put the first of pydantic's errors in one short line that does not repeat the input."""
    place = ".".join(str(part)[:40] for part in errors[0]["loc"])
    return f"{place}: {errors[0]['msg']}" if place else errors[0]["msg"]


def printable(text: str) -> str:
    """Make the other side's words fit for a terminal."""
    return "".join(each if each.isprintable() else " " for each in text[:300])


class Baseline(BaseModel):
    """What the manufacturer does without a deal. Every list of times follows the order of `jobs`."""

    jobs: list[str] = Field(min_length=1, max_length=MAX_JOBS, description="In order of delivery.")
    unit: Unit
    deliveries: Counts
    cost: Amount
    time_unit: TimeUnit | None
    start: datetime | None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not len(self.jobs) == len(set(self.jobs)) == len(self.deliveries):
            raise ValueError("each job needs one name of its own and one delivery time")
        if self.cost < 0 or self.deliveries != sorted(self.deliveries):
            raise ValueError("the cost cannot be negative, nor the delivery times fall")
        return self

    def digest(self) -> str:
        return digest_of(self.model_dump(mode="json"))


class Farewell(BaseModel):
    """The distributor leaves without a deal, and gives no reason."""

    model_config = ConfigDict(extra="forbid")

    baseline: Digest


class _AboutBaseline(Farewell):
    unit: Unit


class QuoteRequest(_AboutBaseline):
    """A batch of requests, each with one deadline per job."""

    deadlines: Annotated[list[Counts], Field(min_length=1, max_length=MAX_BATCH), FailFast()]


class Quotes(BaseModel):
    """The baseline's cost, plus the extra cost and the margin of each request in the batch."""

    quotes: list[Literal["infeasible"] | Amount]

    def costs(self) -> list[Fraction | None]:
        return [None if isinstance(quote, str) else quote for quote in self.quotes]


class Acceptance(_AboutBaseline):
    """The request that the distributor signs, with the cost that it was quoted."""

    deadlines: Counts
    cost: Amount
    compensation: Amount | None = Field(
        default=None, description="At least, and by default, the quote's extra cost."
    )
    replaces: Digest | None = Field(
        default=None, description="The standing agreement. It needs `compensation`."
    )
    time_unit: TimeUnit | None = Field(default=None, description="Counts only where the baseline has none.")
    start: datetime | None = Field(default=None, description="Counts only where the baseline has none.")


class Refusal(BaseModel):
    """The body of every answer with a status of 400 or more."""

    error: str = Field(description="A fixed word for programs, such as other_agreement.")
    detail: str


class RefusedError(NegschedError):
    """The manufacturer's no, on either side of the wire."""

    def __init__(self, status: int, error: str, detail: str) -> None:
        super().__init__(detail)
        self.status = status
        self.refusal = Refusal(error=error, detail=detail)

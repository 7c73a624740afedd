"""Everything that crosses the wire, in version 1 of the protocol. No other field ever does."""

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


class Limits(BaseModel):
    body_bytes: int = Field(ge=1_024)
    batch: int = Field(ge=1)
    requests_per_second: int = Field(ge=1, le=10**9)


class Opening(BaseModel):
    """The manufacturer's first answer."""

    baseline: Baseline
    digest: Digest = Field(description="Names this baseline in later requests.")
    rule: str = Field(description='How deadlines are priced: "smith" or "dds".')
    limits: Limits
    agreement: Digest | None = Field(description="The digest of the deal, once one is accepted.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.digest != self.baseline.digest():
            raise ValueError("the digest is not that of the baseline")
        return self


class _AboutBaseline(BaseModel):
    model_config = ConfigDict(extra="forbid")

    baseline: Digest
    unit: Unit


class QuoteRequest(_AboutBaseline):
    """A batch of requests, each with one deadline per job."""

    deadlines: Annotated[list[Counts], Field(min_length=1, max_length=MAX_BATCH), FailFast()]


class Quotes(BaseModel):
    """The manufacturer's whole cost under each request of the batch."""

    quotes: list[Literal["infeasible"] | Amount]

    def costs(self) -> list[Fraction | None]:
        return [None if isinstance(quote, str) else quote for quote in self.quotes]


class Acceptance(_AboutBaseline):
    """The request that the distributor signs, with the cost that it was quoted."""

    deadlines: Counts
    cost: Amount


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

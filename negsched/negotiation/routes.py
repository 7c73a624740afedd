"""The manufacturer's routes and their OpenAPI description."""

from http import HTTPStatus
from typing import Annotated, Any

from fastapi import APIRouter, Depends, FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.security import HTTPBearer
from starlette.exceptions import HTTPException
from starlette.responses import JSONResponse

from negsched.negotiation import limits, messages
from negsched.negotiation.agreement import Agreement
from negsched.negotiation.guard import Guard, refusal_response
from negsched.negotiation.manufacturer import Manufacturer
from negsched.negotiation.messages import Acceptance, Farewell, QuoteRequest, Quotes, Refusal, RefusedError
from negsched.negotiation.opening import Limits, Opening
from negsched.negotiation.secret import Tokens
from negsched.negotiation.transcript import Transcript

_REFUSALS = {
    401: "The token is missing or wrong.",
    409: "The baseline or the quote has changed, another deal is accepted, or this one is declined.",
    413: f"The body is over {limits.MAX_BODY_BYTES:,} bytes, or the batch over {limits.MAX_BATCH:,}.",
    422: "The request is malformed.",
    429: "Too many requests; see Retry-After.",
    503: "The deal awaits approval, or could not be saved; send it again.",
}
_NO_TELEMETRY: Any = dict.fromkeys(("tracing", "metrics", "logs", "auto_configure"), False)


async def _admitted(request: Request) -> str | None:
    name: str | None = request.scope["distributor"]
    return name


Caller = Annotated[str | None, Depends(_admitted)]


def build_app(manufacturer: Manufacturer, tokens: Tokens, rate: int, transcript: Transcript) -> FastAPI:
    stated = Limits(body_bytes=limits.MAX_BODY_BYTES, batch=limits.MAX_BATCH, requests_per_second=rate)
    router = APIRouter(
        # This only puts the token in the description. `Guard` checks it, before any body is read.
        dependencies=[Depends(HTTPBearer(scheme_name="token", auto_error=False))],
        responses={status: {"model": Refusal, "description": text} for status, text in _REFUSALS.items()},
    )

    @router.get(messages.BASELINE_ROUTE, operation_id="baseline")
    def baseline(name: Caller) -> Opening:
        """Give the delivery times and the cost without a deal."""
        return manufacturer.opening(stated, name)

    @router.post(messages.QUOTES_ROUTE, operation_id="quote")
    def quote(batch: QuoteRequest, name: Caller) -> Quotes:
        """Quote a cost, or "infeasible", for each list of deadlines. A quote commits nobody."""
        return manufacturer.quote(batch, name)

    @router.post(messages.AGREEMENT_ROUTE, operation_id="accept")
    def accept(acceptance: Acceptance, name: Caller) -> Agreement:
        """Recompute the quote and save the deal. The same deal may be accepted any number of times."""
        return manufacturer.accept(acceptance, name)

    @router.get(messages.RENEGOTIATION_ROUTE, operation_id="renegotiation")
    def renegotiation(name: Caller) -> Opening:
        """Give the baseline for a deal that replaces the standing one: to carry on under it."""
        return manufacturer.opening(stated, name, anew=True)

    @router.post(messages.FAREWELL_ROUTE, operation_id="farewell")
    def farewell(message: Farewell, name: Caller) -> Farewell:
        """End a talk without a deal."""
        manufacturer.farewell(name)
        return message

    app = FastAPI(
        title="negsched manufacturer",
        version="1",
        openapi_url=messages.DESCRIPTION_ROUTE,
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        telemetry=_NO_TELEMETRY,
    )
    app.include_router(router)
    for kind in (RefusedError, RequestValidationError, HTTPException):
        app.add_exception_handler(kind, _refuse)
    app.add_middleware(Guard, tokens=tokens, rate=rate, transcript=transcript, tell=manufacturer.tell)
    return app


async def _refuse(request: Request, error: Exception) -> JSONResponse:
    if isinstance(error, RefusedError):
        return refusal_response(error)
    if isinstance(error, HTTPException):
        word = "malformed" if error.status_code == 400 else HTTPStatus(error.status_code).name.lower()
        return refusal_response(
            RefusedError(error.status_code, word, error.detail), dict(error.headers or {})
        )
    assert isinstance(error, RequestValidationError)
    if any(fault["type"] == "too_long" for fault in error.errors()):
        detail = f"the limit for a batch is {limits.MAX_BATCH:,} requests"
        return refusal_response(RefusedError(413, "batch_size", detail))
    return refusal_response(RefusedError(422, "malformed", messages.first_fault(error.errors())))

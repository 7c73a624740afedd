"""What every request passes before it is parsed: the token, the rate and the size."""

import asyncio
import math
import time
from collections.abc import Callable

from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from negsched.negotiation import limits
from negsched.negotiation.messages import DESCRIPTION_ROUTE, Refusal, RefusedError, printable
from negsched.negotiation.secret import VARIABLE, Tokens
from negsched.negotiation.transcript import Transcript

_REPEAT_SECONDS = 60
"""How soon the same refusal is told of again, so that a stranger cannot flood the terminal."""


def refusal_response(refused: RefusedError, headers: dict[str, str] | None = None) -> JSONResponse:
    return JSONResponse(refused.refusal.model_dump(), refused.status, headers)


class Guard:
    """ASGI middleware. A caller without the token gets no body read, and uses none of the partner's rate."""

    def __init__(
        self, app: ASGIApp, tokens: Tokens, rate: int, transcript: Transcript, tell: Callable[[str], None]
    ) -> None:
        self._app, self._tokens, self._transcript, self._tell = app, tokens, transcript, tell
        self._allowances = {name: limits.RateLimit(rate) for name in tokens}
        self._told_at: dict[tuple[str | None, str], float] = {}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or (scope["method"], scope["path"]) == ("GET", DESCRIPTION_ROUTE):
            await self._app(scope, receive, send)
            return
        headers = dict(scope["headers"])
        advice = {}
        try:
            offered = headers.get(b"authorization", b"")
            if not (admitted := [name for name, token in self._tokens.items() if token.admits(offered)]):
                advice["WWW-Authenticate"] = "Bearer"
                raise RefusedError(401, "token", f"the token is missing or wrong; both firms set {VARIABLE}")
            scope["distributor"], allowance = admitted[0], self._allowances[admitted[0]]
            if wait := allowance.take():
                advice["Retry-After"] = str(math.ceil(wait))
                raise RefusedError(429, "rate", f"the limit is {allowance.rate:,} requests a second")
            _check_size(int(headers.get(b"content-length", 0)))
            body = await _read(receive)
        except RefusedError as refused:
            self._tell_of(scope, refused.refusal)
            await refusal_response(refused, advice)(scope, receive, send)
        else:
            await self._pass_on(scope, body, send)

    async def _pass_on(self, scope: Scope, body: bytes, send: Send) -> None:
        status, name = 0, scope["distributor"]

        async def replay() -> Message:
            return {"type": "http.request", "body": body}

        async def record(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
            else:
                self._transcript.answer(status, message.get("body", b""), name)
                if 400 <= status < 500:
                    self._tell_of(scope, Refusal.model_validate_json(message["body"]))
            await send(message)

        self._transcript.request(scope["method"], scope["path"], body, name)
        await self._app(scope, replay, record)

    def _tell_of(self, scope: Scope, refusal: Refusal) -> None:
        name, now = scope.get("distributor"), time.monotonic()
        if now - self._told_at.get((name, refusal.error), -math.inf) >= _REPEAT_SECONDS:
            self._told_at[name, refusal.error] = now
            who = (name or "the distributor") if "distributor" in scope else "a caller"
            address = f" at {scope['client'][0]}" if scope.get("client") else ""
            self._tell(f"turned away {who}{address}: {printable(refusal.detail)}")


def _check_size(size: int) -> None:
    if size > limits.MAX_BODY_BYTES:
        raise RefusedError(413, "body_size", f"the limit for a body is {limits.MAX_BODY_BYTES:,} bytes")


async def _read(receive: Receive) -> bytes:
    """Count as it arrives, since a chunked body declares no length."""
    body = bytearray()
    try:
        async with asyncio.timeout(limits.BODY_SECONDS):
            while (message := await receive())["type"] == "http.request":
                body += message.get("body", b"")
                _check_size(len(body))
                if not message.get("more_body"):
                    return bytes(body)
    except TimeoutError:
        raise RefusedError(408, "slow", f"a body must arrive within {limits.BODY_SECONDS:g} s") from None
    raise RefusedError(400, "malformed", "the body was cut short")

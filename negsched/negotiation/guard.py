"""What every request passes before it is parsed: the token, the rate and the size."""

import asyncio
import math

from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from negsched.negotiation import limits
from negsched.negotiation.messages import DESCRIPTION_ROUTE, RefusedError
from negsched.negotiation.secret import VARIABLE, Token
from negsched.negotiation.transcript import Transcript


def refusal_response(refused: RefusedError, headers: dict[str, str] | None = None) -> JSONResponse:
    return JSONResponse(refused.refusal.model_dump(), refused.status, headers)


class Guard:
    """ASGI middleware. A caller without the token gets no body read, and uses none of the partner's rate."""

    def __init__(self, app: ASGIApp, token: Token, rate: int, transcript: Transcript) -> None:
        self._app = app
        self._token = token
        self._allowance = limits.Allowance(rate)
        self._transcript = transcript

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or (scope["method"], scope["path"]) == ("GET", DESCRIPTION_ROUTE):
            await self._app(scope, receive, send)
            return
        headers = dict(scope["headers"])
        advice = {}
        try:
            if not self._token.admits(headers.get(b"authorization", b"")):
                advice["WWW-Authenticate"] = "Bearer"
                raise RefusedError(401, "token", f"the token is missing or wrong; both firms set {VARIABLE}")
            if wait := self._allowance.take():
                advice["Retry-After"] = str(math.ceil(wait))
                raise RefusedError(429, "rate", f"the limit is {self._allowance.rate:,} requests a second")
            _check_size(int(headers.get(b"content-length", 0)))
            body = await _read(receive)
        except RefusedError as refused:
            await refusal_response(refused, advice)(scope, receive, send)
        else:
            await self._pass_on(scope, body, send)

    async def _pass_on(self, scope: Scope, body: bytes, send: Send) -> None:
        status = 0

        async def replay() -> Message:
            return {"type": "http.request", "body": body}

        async def record(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
            else:
                self._transcript.answer(status, message.get("body", b""))
            await send(message)

        self._transcript.request(scope["method"], scope["path"], body)
        await self._app(scope, replay, record)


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

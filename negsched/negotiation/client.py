"""The distributor's end of the wire."""

import re
import ssl
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from pathlib import Path
from typing import TypeVar

import httpx
from pydantic import BaseModel, ValidationError

from negsched.errors import InputError, NegschedError, option
from negsched.negotiation import limits, messages
from negsched.negotiation.agreement import Agreement
from negsched.negotiation.messages import Acceptance, Farewell, QuoteRequest, Quotes, Refusal, RefusedError
from negsched.negotiation.opening import Limits, Opening
from negsched.negotiation.secret import Token, is_loopback
from negsched.negotiation.transcript import Transcript

Answer = TypeVar("Answer", bound=BaseModel)

PAUSES = (0.25, 0.5, 1.0, 2.0, 4.0)
"""Seconds before each retry: together long enough for a server to restart."""
_SILENCES = 2
_WORTH_RETRYING = (408, 429, 500, 502, 503, 504)
_ENVELOPE_BYTES = 512


class Client:
    """Every request is safe to repeat, so each is retried after a lost connection or a busy answer.

    The token goes to the given address only: proxies named in the environment and redirects are ignored.
    """

    def __init__(
        self,
        url: str,
        token: Token,
        *,
        transcript: Transcript | None = None,
        ca_file: Path | None = None,
        timeout: float = limits.DEFAULT_TIMEOUT,
        tell: Callable[[str], None] = lambda _: None,
    ) -> None:
        address = _address(url)
        if address.scheme == "http" and not is_loopback(address.host):
            tell("warning: without https, anyone on the network can read the token and the delivery times")
        self.requests = 0
        self.quotes = 0
        self._url = str(address)
        self._token = token
        self._timeout = timeout
        self._transcript = transcript or Transcript(None)
        self._allowance = limits.RateLimit(limits.DEFAULT_RATE)
        self._http = httpx.Client(
            base_url=address,
            headers={
                b"Authorization": token.header(),
                b"Content-Type": b"application/json",
                b"Accept-Encoding": b"identity",
                b"User-Agent": b"negsched",
            },
            timeout=timeout,
            verify=_trust(ca_file, address.scheme),
            trust_env=False,
            follow_redirects=False,
        )

    def close(self) -> None:
        self._http.close()

    def opening(self, anew: bool = False) -> Opening:
        opening = self._ask(messages.RENEGOTIATION_ROUTE if anew else messages.BASELINE_ROUTE, None, Opening)
        # Staying a little under the stated rate means that an honest run is never refused.
        self._allowance = limits.RateLimit(0.9 * opening.limits.requests_per_second)
        return opening

    def quote(self, opening: Opening, unit: Fraction, deadlines: list[list[int]]) -> list[Fraction | None]:
        """Return the cost of each request, or None where it is infeasible."""
        costs: list[Fraction | None] = []
        for rows in _batches(deadlines, opening.limits):
            request = QuoteRequest(baseline=opening.digest, unit=unit, deadlines=rows)
            answer = self._ask(messages.QUOTES_ROUTE, request, Quotes).costs()
            if len(answer) != len(rows):
                raise NegschedError(f"{self._url} gave {len(answer)} quotes for {len(rows)} requests")
            costs += answer
            self.quotes += len(rows)
        return costs

    def accept(self, acceptance: Acceptance) -> Agreement:
        return self._ask(messages.AGREEMENT_ROUTE, acceptance, Agreement)

    def farewell(self, opening: Opening) -> None:
        """A courtesy, so it is tried once and may fail."""
        if opening.first_release:
            return
        with suppress(httpx.TransportError):
            self._exchange(
                messages.FAREWELL_ROUTE, Farewell(baseline=opening.digest).model_dump_json().encode()
            )

    def _ask(self, route: str, message: BaseModel | None, model: type[Answer]) -> Answer:
        # A server of the first release refuses fields that it does not know, even empty ones.
        request = message.model_dump_json(exclude_none=True).encode() if message else b""
        status, body = self._persist(route, request)
        if status != 200:
            raise self._refusal(status, body)
        try:
            return model.model_validate_json(body)
        except ValidationError as error:
            fault = self._tamed(messages.first_fault(error.errors()))
            raise NegschedError(f"{self._url} does not answer as `negsched serve` does: {fault}") from None

    def _persist(self, route: str, body: bytes) -> tuple[int, bytes]:
        silences = 0
        for attempt, pause in enumerate((*PAUSES, None), 1):
            try:
                status, answer = self._exchange(route, body)
            except httpx.TimeoutException:
                silences += 1
                cause = f"no answer within {self._timeout:g} s (see {option('timeout')})"
            except httpx.TransportError as error:
                self._check_tls(error)
                cause = self._tamed(str(error)) or "the connection was lost"
            else:
                if status not in _WORTH_RETRYING or pause is None or b'"awaiting_approval"' in answer:
                    return status, answer
            if pause is None or silences == _SILENCES:
                raise NegschedError(f"cannot reach {self._url} after {attempt} attempts: {cause}")
            time.sleep(pause)
        raise AssertionError("the last attempt returns or raises")

    def _exchange(self, route: str, body: bytes) -> tuple[int, bytes]:
        while wait := self._allowance.take():
            time.sleep(wait)
        method = "POST" if body else "GET"
        self.requests += 1
        self._transcript.request(method, route, body)
        give_up_at = time.monotonic() + self._timeout
        answer = bytearray()
        with self._http.stream(method, route, content=body) as response:
            for chunk in response.iter_raw():
                answer += chunk
                if len(answer) > limits.MAX_ANSWER_BYTES:
                    raise NegschedError(f"{self._url} sent more than {limits.MAX_ANSWER_BYTES:,} bytes")
                if time.monotonic() > give_up_at:
                    raise httpx.ReadTimeout("the answer trickles")
        self._transcript.answer(response.status_code, bytes(answer))
        return response.status_code, bytes(answer)

    def _refusal(self, status: int, body: bytes) -> NegschedError:
        try:
            refusal = Refusal.model_validate_json(body)
        except ValidationError:
            advice = "redirects are not followed" if 300 <= status < 400 else "is `negsched serve` there?"
            return NegschedError(f"{self._url} answered with status {status}; {advice}")
        return RefusedError(status, refusal.error, f"the manufacturer refused: {self._tamed(refusal.detail)}")

    def _check_tls(self, error: BaseException | None) -> None:
        """Stop at a fault that no retry can cure."""
        while error is not None:
            if isinstance(error, ssl.SSLCertVerificationError):
                raise NegschedError(
                    f"the certificate of {self._url} is not trusted: {error.verify_message}; "
                    f"if the manufacturer gave you its certificate, name it with {option('ca_file')}"
                ) from None
            if isinstance(error, ssl.SSLError) and error.reason == "WRONG_VERSION_NUMBER":
                raise NegschedError(f"{self._url} does not speak TLS") from None
            error = error.__cause__ or error.__context__

    def _tamed(self, text: str) -> str:
        return messages.printable(self._token.hidden_in(text))


def _address(url: str) -> httpx.URL:
    try:
        address = httpx.URL(url)
        host = re.fullmatch(rb"[\w.:-]+", address.host.encode("idna"))
        valid = address.scheme in ("http", "https") and host and 0 <= (address.port or 0) < 2**16
    except (httpx.InvalidURL, ValueError):
        valid = False
    if not valid or address.userinfo or address.query or address.fragment:
        raise InputError(
            f"{option('url')} takes an address such as https://host:8750, with no user name or query"
        )
    return address


def _trust(ca_file: Path | None, scheme: str) -> ssl.SSLContext:
    if scheme == "http":
        if ca_file is not None:
            raise InputError(f"{option('ca_file')} needs an address that starts with https://")
        return ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)  # trusts nobody, and spares loading the system's list
    try:
        return ssl.create_default_context(cafile=ca_file)
    except OSError as error:
        raise InputError(f"{ca_file}: cannot read a certificate from it: {error.strerror}") from None


def _batches(deadlines: list[list[int]], stated: Limits) -> Iterator[list[list[int]]]:
    if deadlines:
        row_bytes = len(deadlines[0]) * (len(str(max(map(max, deadlines)))) + 1) + 2
        fitting = (stated.body_bytes - _ENVELOPE_BYTES) // row_bytes
        size = max(min(fitting, stated.batch, limits.MAX_BATCH), 1)
        for first in range(0, len(deadlines), size):
            yield deadlines[first : first + size]

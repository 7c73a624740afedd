"""The token that both firms share."""

import hashlib
import hmac
import ipaddress
import os

from negsched.errors import InputError

VARIABLE = "NEGSCHED_TOKEN"
_LONGEST = 1_024
_HARD_TO_GUESS = 16


class Token:
    """Holds the secret so that no message, log or traceback can show it by accident."""

    def __init__(self, text: str | None = None) -> None:
        text = (os.environ.get(VARIABLE, "") if text is None else text).strip()
        if not text:
            raise InputError(f"set {VARIABLE} to a secret that both firms share")
        if len(text) > _LONGEST or not text.isprintable():
            raise InputError(f"{VARIABLE} must be one line of at most {_LONGEST:,} printable characters")
        self._secret = text.encode()

    @property
    def is_short(self) -> bool:
        return len(self._secret) < _HARD_TO_GUESS

    def header(self) -> bytes:
        return b"Bearer " + self._secret

    def admits(self, header: bytes) -> bool:
        """Compare an Authorization header in constant time. Hashing first hides the length as well."""
        scheme, _, offered = header.partition(b" ")
        ours, theirs = (hashlib.sha256(each).digest() for each in (self._secret, offered.strip()))
        return hmac.compare_digest(ours, theirs) and scheme.lower() == b"bearer"

    def hidden_in(self, text: str) -> str:
        return text.replace(self._secret.decode(), "[token]")


def is_loopback(host: str) -> bool:
    """Whether traffic to `host` stays on this machine, where the token may travel without TLS."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"

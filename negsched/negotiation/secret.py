"""The token that the manufacturer shares with each distributor."""

import hashlib
import hmac
import ipaddress
import os
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path

from negsched.errors import InputError, option
from negsched.files.atomic import PathLike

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


Tokens = Mapping[str | None, Token]
"""By distributor. The only one of a book goes by None."""


def tokens_for(
    distributors: Sequence[str], token: str | None, tokens: Mapping[str, str] | PathLike | None
) -> Tokens:
    """Give each distributor its own token. One that has none keeps its deliveries, and cannot negotiate."""
    if tokens is None:
        if len(distributors) > 1:
            raise InputError(
                f"the book has {len(distributors)} distributors, and each needs a token of its own: give "
                f'{option("tokens")} a file with lines such as {distributors[0]!r} = "its secret"'
            )
        return {None: Token(token)}
    if token is not None:
        raise InputError("give token or tokens, not both")
    place = option("tokens") if isinstance(tokens, Mapping) else os.fspath(tokens)
    given = tokens if isinstance(tokens, Mapping) else _token_file(Path(tokens).expanduser())
    found: dict[str | None, Token] = {}
    for name, text in given.items():
        if name not in distributors:
            known = ", ".join(distributors) or "none, since it has no column distributor_name"
            raise InputError(f"{place}: {name!r} is no distributor of the book, which names {known}")
        if not (isinstance(text, str) and text.strip().isprintable() and 0 < len(text.strip()) <= _LONGEST):
            raise InputError(f"{place}: {name}'s token must be 1 to {_LONGEST:,} characters on one line")
        own = Token(text)
        if twin := next((other for other, each in found.items() if each.admits(own.header())), None):
            raise InputError(f"{place}: {twin} and {name} have the same token; each needs its own")
        found[name if len(distributors) > 1 else None] = own
    if not found:
        raise InputError(f"{place}: there is no token in it")
    return found


def _token_file(path: Path) -> Mapping[str, object]:
    try:
        return tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}") from None
    except ValueError as error:
        raise InputError(
            f'{path}: it must be UTF-8 with lines such as North = "its secret": {error}'
        ) from None


def is_loopback(host: str) -> bool:
    """Whether traffic to `host` stays on this machine, where the token may travel without TLS."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"

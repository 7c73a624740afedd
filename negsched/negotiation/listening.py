"""The manufacturer's socket, with or without TLS."""

import os
import socket
import ssl
from collections.abc import Callable, Iterable
from pathlib import Path

import uvicorn
from starlette.types import ASGIApp

from negsched.errors import InputError, NegschedError, option
from negsched.negotiation.secret import Token, is_loopback

_SHUTDOWN_SECONDS = 3


def check_certificate(certificate: Path | None, key: Path | None) -> None:
    if certificate is None:
        if key is not None:
            raise InputError(f"{option('tls_key')} needs {option('tls_cert')}")
        return
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(certificate, key, password="")
    except OSError as error:
        files = f"{certificate} and {key}" if key else certificate
        cause = "they must be PEM, match and have no password" if isinstance(error, ssl.SSLError) else ""
        raise InputError(
            f"cannot load a certificate and its key from {files}: {cause or error.strerror}"
        ) from None


def bind(host: str, port: int) -> socket.socket:
    """Take the port, but refuse connections until the server is ready for them."""
    if not 0 <= port < 2**16:
        raise InputError(f"the port must be from 0 to 65535, not {port}")
    try:
        family, kind, protocol, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
    except (OSError, ValueError):
        raise InputError(f"cannot listen on {host!r}: it is not an address of this machine") from None
    # asyncio turns off Nagle's delay only on a socket that names its protocol.
    listener = socket.socket(family, kind, protocol)
    try:
        if os.name == "posix":  # lets a restart take the port at once; on Windows it would share the port
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(address)
    except OSError as error:
        listener.close()
        raise NegschedError(f"cannot listen on {host} port {port}: {error.strerror}") from None
    return listener


def exposure_warnings(host: str, tls: bool, tokens: Iterable[Token]) -> list[str]:
    if is_loopback(host):
        return []
    warnings = []
    if not tls:
        warnings.append(
            f"warning: {host} is exposed to the network without TLS, so anyone on the way can read the "
            f"token and the delivery times; use {option('tls_cert')} and {option('tls_key')}"
        )
    if any(token.is_short for token in tokens):
        warnings.append("warning: a token is short enough to guess; use 16 or more random characters")
    return warnings


def run(
    app: ASGIApp,
    listener: socket.socket,
    certificate: Path | None,
    key: Path | None,
    on_ready: Callable[[str], None],
) -> None:
    """Answer until a signal stops it. There is no access log: a misplaced token could end up in one."""
    config = uvicorn.Config(
        app,
        ssl_certfile=certificate and str(certificate),
        ssl_keyfile=key and str(key),
        log_level="error",
        access_log=False,
        server_header=False,
        proxy_headers=False,
        lifespan="off",
        ws="none",
        timeout_graceful_shutdown=_SHUTDOWN_SECONDS,
    )
    config.load()
    host, port = listener.getsockname()[:2]
    try:
        listener.listen()
    except OSError as error:
        raise NegschedError(f"cannot listen on {host} port {port}: {error.strerror}") from None
    on_ready(f"{'https' if certificate else 'http'}://{f'[{host}]' if ':' in host else host}:{port}")
    uvicorn.Server(config).run([listener])

"""`serve` and `negotiate`: the way in for each firm. The server stack loads only when one is called."""

import math
from collections.abc import Callable, Mapping
from contextlib import closing
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from negsched.errors import InputError, option
from negsched.files.atomic import PathLike
from negsched.files.firm_book import as_named, firm_book
from negsched.model.arguments import MAX_WORKERS, optional_whole_number, seconds_allowed, whole_number
from negsched.model.instance import Instance, refuse_features, require_instance
from negsched.model.numbers import Exact, NumberLike, exact
from negsched.model.options import DEFAULT_TIME_LIMIT
from negsched.model.paper_settings import PaperSettings
from negsched.negotiation import limits
from negsched.negotiation.secret import Token, tokens_for
from negsched.runtime.budget import Budget, available_cores

if TYPE_CHECKING:
    from negsched.negotiation.distributor import Bargain
    from negsched.negotiation.outcome import Commitment, Negotiation

_EXTRA = {
    "manufacturer": ("fastapi", "uvicorn"),
    "distributor": ("httpx", "pydantic"),
    "agreement": ("pydantic",),
}
_LONGEST_TIMEOUT = 86_400


def _ignore(_: object) -> None:
    pass


def serve(
    instance: Instance,
    *,
    token: str | None = None,
    host: str = limits.DEFAULT_HOST,
    port: int = limits.DEFAULT_PORT,
    rule: limits.Rule = "smith",
    margin: NumberLike = 0,
    approve: "Callable[[Commitment], bool] | None" = None,
    tokens: Mapping[str, str] | PathLike | None = None,
    agreement: PathLike | None = None,
    transcript: PathLike | None = None,
    tls_cert: PathLike | None = None,
    tls_key: PathLike | None = None,
    max_rate: int = limits.DEFAULT_RATE,
    on_deal: "Callable[[Commitment], None]" = _ignore,
    tell: Callable[[str], None] = _ignore,
) -> None:
    """Be the manufacturer until a signal stops the process. The keywords are `negsched serve`'s options.

    `token` defaults to NEGSCHED_TOKEN; several distributors need `tokens`, by name or in a file. `margin`
    is a sum, or text such as "20%". `approve` gets each deal before it is signed, on a thread of its own, and
    may take its time. `on_deal` gets each signed deal, and `tell` notes and warnings.
    """
    require_instance("serve", instance)
    require_extra("manufacturer")
    from negsched.negotiation import listening
    from negsched.negotiation.manufacturer import Manufacturer
    from negsched.negotiation.routes import build_app
    from negsched.negotiation.transcript import Transcript

    secrets = tokens_for(instance.distributors, token, tokens)
    certificate, key = _path(tls_cert), _path(tls_key)
    whole_number("the rate", max_rate, 1, 10**9)
    listening.check_certificate(certificate, key)
    with listening.bind(host, port) as listener:
        for warning in listening.exposure_warnings(
            listener.getsockname()[0], bool(certificate), secrets.values()
        ):
            tell(warning)
        if None not in secrets and (
            absent := [name for name in instance.distributors if name not in secrets]
        ):
            tell(f"no token for {', '.join(absent)}: those jobs are never delayed, and never negotiated")
        manufacturer = Manufacturer(
            instance,
            rule=rule,
            margin=margin,
            approve=approve,
            agreement=_path(agreement),
            on_deal=on_deal,
            tell=tell,
        )
        app = build_app(manufacturer, secrets, max_rate, Transcript(_path(transcript)))
        with closing(manufacturer.talks):
            listening.run(
                app, listener, certificate, key, lambda url: tell(f"listening on {url}; Ctrl-C stops")
            )


def negotiate(
    instance: Instance,
    url: str,
    *,
    token: str | None = None,
    share: NumberLike = 0,
    budget: NumberLike | None = None,
    renegotiate: bool = False,
    wait: float = limits.DEFAULT_WAIT,
    as_published: bool = False,
    xi: NumberLike | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    agreement: PathLike | None = None,
    transcript: PathLike | None = None,
    ca_file: PathLike | None = None,
    timeout: float = limits.DEFAULT_TIMEOUT,
    tell: Callable[[str], None] = _ignore,
    show: Callable[[str], None] = _ignore,
) -> "Negotiation":
    """Be the distributor, and sign a deal if one pays. The keywords are `negsched negotiate`'s options.

    `token` defaults to NEGSCHED_TOKEN. `tell` gets notes and warnings. `show` is internal: it feeds the
    command's progress bar.
    """
    require_instance("negotiate", instance)
    require_extra("distributor")
    from negsched.negotiation.client import Client
    from negsched.negotiation.distributor import Distributor
    from negsched.negotiation.signing import Signing
    from negsched.negotiation.transcript import Transcript

    secret = Token(token)
    if len(instance.distributors) > 1:
        raise InputError("negotiate speaks for one distributor, but distributor_name names several")
    if not 0 < timeout <= _LONGEST_TIMEOUT:
        raise InputError(f"the time-out must be over 0 and at most {_LONGEST_TIMEOUT:,} s, not {timeout}")
    most_paid = None if budget is None else _amount("budget", budget)
    terms = _amount("share", share, most=1), most_paid
    patience = float(_amount("wait", wait))
    bargain = _protocol(instance, as_published, xi, most_paid, tell, show)
    effort = _budget(time_limit, iterations, seed, workers)
    record = Transcript(_path(transcript))
    client = Client(url, secret, transcript=record, ca_file=_path(ca_file), timeout=timeout, tell=tell)
    with closing(client):
        opening = client.opening()
        book = as_named(instance, opening.distributor)
        if as_published:
            refuse_features(firm_book(book, "distributor"), "the published protocol")
        signing = Signing(client, book, _path(agreement), patience, tell)
        method = "cce" if as_published else "auto"
        distributor = Distributor(client, book, signing, method, bargain, effort, *terms, tell)
        return distributor.negotiate(opening, renegotiate)


def require_extra(purpose: str) -> None:
    if missing := [module for module in _EXTRA[purpose] if find_spec(module) is None]:
        raise InputError(
            f'negotiating needs {" and ".join(missing)}; in a clone, run: pip install ".[negotiate]"'
        )


def _protocol(
    instance: Instance,
    as_published: bool,
    xi: NumberLike | None,
    most_paid: Exact | None,
    tell: Callable[[str], None],
    show: Callable[[str], None],
) -> "Bargain":
    if not as_published:
        if xi is not None:
            raise InputError(f"{option('xi')} belongs to the paper's protocol; add {option('as_published')}")
        from negsched.negotiation.by_estimate import bargain as by_estimate

        return partial(by_estimate, most_paid=most_paid, tell=tell, show=show)
    if len(instance) > limits.MAX_PAPER_JOBS:
        raise InputError(f"the published protocol takes at most {limits.MAX_PAPER_JOBS:,} jobs")
    from negsched.negotiation.as_published import bargain

    settings = PaperSettings() if xi is None else PaperSettings(xi=xi)
    tell("warning: the published protocol's deadlines let the manufacturer work out your times")
    return partial(bargain, settings=settings, show=show)


def _budget(
    time_limit: float | None, iterations: int | None, seed: int, workers: int | None
) -> Callable[[], Budget]:
    seconds = seconds_allowed(time_limit)
    budget = Budget(
        iterations=optional_whole_number("iterations", iterations, 0),
        seed=whole_number("seed", seed, 0),
        workers=optional_whole_number("workers", workers, 1, MAX_WORKERS) or available_cores(),
    )
    return lambda: budget.portion(1, seconds)


def _amount(keyword: str, value: NumberLike, most: float = math.inf) -> Exact:
    try:
        number = exact(value)
    except ValueError as error:
        raise InputError(f"{option(keyword)}: {error}") from None
    if not 0 <= number <= most:
        allowed = "0 or more" if math.isinf(most) else f"from 0 to {most}"
        raise InputError(f"{option(keyword)} must be {allowed}, not {value}")
    return number


def _path(path: PathLike | None) -> Path | None:
    return None if path is None else Path(path).expanduser()

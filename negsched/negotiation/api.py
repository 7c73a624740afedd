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

_EXTRA = {"manufacturer": "fastapi", "distributor": "httpx"}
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
    """Be the manufacturer: quote and sign deals until a signal stops the process.

    Parameters
    ----------
    instance
        The manufacturer's book; see `read_firm`.
    token, tokens
        The shared secret, NEGSCHED_TOKEN if left out. Several distributors need one each, by name or in a
        file.
    host, port
        Where to listen.
    rule
        "smith" quotes the least cost, and "dds" quotes as the paper does.
    margin
        What it asks beyond its extra cost: a sum, or text such as "20%".
    approve
        Gets each deal before it is signed, and says whether to. It runs on a thread of its own, and may take
        its time.
    agreement, transcript
        Where to save the agreement, if not beside the book; and a file that gets each message as JSON.
    tls_cert, tls_key
        PEM files, to serve HTTPS.
    max_rate
        The most requests in a second.
    on_deal, tell
        The first gets each signed deal, whose `agreement` has the saved file's fields. The second gets notes
        and warnings.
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
    """Be the distributor: look for better delivery times, and sign a deal if one pays.

    Parameters
    ----------
    instance
        The distributor's book; see `read_firm`.
    url, token
        The manufacturer's server, and the shared secret, NEGSCHED_TOKEN if left out.
    share, budget
        The share of the saving to offer, from 0 to 1, and the most to pay.
    renegotiate
        Look for a deal that replaces the one in force.
    wait, timeout
        Seconds to wait for the manufacturer's approval, and for any one answer.
    as_published, xi
        Run the paper's protocol, which reveals the distributor's times, and its factor ξ.
    time_limit, iterations, seed, workers
        As for `solve`.
    agreement, transcript
        Where to save the agreement, if not beside the book; and a file that gets each message as JSON.
    ca_file
        A PEM certificate to trust.
    tell, show
        The first gets notes and warnings. The second is internal: it feeds the command's progress bar.
    """
    require_instance("negotiate", instance)
    require_extra("distributor")
    from negsched.negotiation.client import Client
    from negsched.negotiation.distributor import Negotiator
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
        distributor = Negotiator(client, book, signing, method, bargain, effort, *terms, tell)
        return distributor.negotiate(opening, renegotiate)


def require_extra(firm: str) -> None:
    if find_spec(_EXTRA[firm]) is None:
        raise InputError(f'negotiating needs {_EXTRA[firm]}; in a clone, run: pip install ".[negotiate]"')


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

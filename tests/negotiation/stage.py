"""A loopback server inside the test process, and the two halves of an order book."""

import csv
import threading
from dataclasses import replace
from fractions import Fraction

import httpx
import uvicorn

from negsched import Instance, negotiate
from negsched.files.firm_book import firm_book
from negsched.negotiation import limits, listening
from negsched.negotiation.manufacturer import Manufacturer
from negsched.negotiation.routes import build_app
from negsched.negotiation.secret import tokens_for
from negsched.negotiation.transcript import Transcript

TOKEN = "a-token-for-tests-only"
QUICK = {"iterations": 20, "workers": 1}

# The manufacturer would make the urgent C last. Alone the firms pay 20 + 60; with C first, 26 + 0.
BOOK = Instance([1, 2, 4, 3], [1, 1, 2, 1], [20, 9, 6, 30], [1, 2, 10, 1], ["A", "B", "C", "D"])


class Stage:
    """Serves whichever ASGI application a test puts in `app`."""

    def __init__(self, **tls):
        self.app = self.folder = None
        self._listener = listening.bind("127.0.0.1", 0)
        self._listener.listen()
        self.url = f"http{'s' if tls else ''}://127.0.0.1:{self._listener.getsockname()[1]}"
        config = uvicorn.Config(self._call, interface="asgi3", lifespan="off", log_config=None, **tls)
        self._server = uvicorn.Server(config)
        self._thread = threading.Thread(target=self._server.run, args=([self._listener],), daemon=True)
        self.http = httpx.Client(
            base_url=self.url, headers={"Authorization": f"Bearer {TOKEN}"}, trust_env=False, timeout=60
        )

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self.http.close()
        self._server.should_exit = self._server.force_exit = True
        self._thread.join()

    async def _call(self, scope, receive, send):
        await self.app(scope, receive, send)

    def serve(
        self, book=BOOK, kind=Manufacturer, rate=limits.DEFAULT_RATE, transcript=None, tokens=None, **options
    ):
        """Start, or restart, a manufacturer that holds only its half of `book`."""
        self.deals, self.notes = [], []
        options.setdefault("agreement", self.folder / "theirs.json")
        manufacturer = kind(
            manufacturers_half(book), on_deal=self.deals.append, tell=self.notes.append, **options
        )
        self.app = build_app(
            manufacturer,
            tokens_for(book.distributors, None if tokens else TOKEN, tokens),
            rate,
            Transcript(transcript),
        )
        return manufacturer

    def negotiate(self, book=BOOK, rows=None, **options):
        options = QUICK | {"agreement": self.folder / "ours.json"} | options
        return negotiate(distributors_half(book, rows), self.url, **options)

    def request(self, **fields):
        return {"baseline": self.http.get("/v1/baseline").json()["digest"], "unit": 1, **fields}


def manufacturers_half(book):
    half = firm_book(book, "manufacturer", distributor_name=book.distributor_name)
    return half._replaced(shop=replace(half.shop, baseline=book.shop.baseline))


def distributors_half(book, rows=None):
    """By default its rows run the other way from the manufacturer's."""
    return firm_book(book, "distributor", rows or range(len(book))[::-1])


def write_halves(book, folder):
    for name, columns in (
        ("made.csv", ["manufacturer_time"]),
        ("sent.csv", ["distributor_time", "due", "weight"]),
    ):
        rows = list(zip(book.job, *(getattr(book, column) for column in columns), strict=True))
        with (folder / name).open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([["job", *columns], *(rows if name == "made.csv" else rows[::-1])])


def times_of(message, counts):
    return [count * Fraction(message["unit"]) for count in counts]

"""The manufacturer's side of the protocol, apart from HTTP."""

import threading
from collections.abc import Callable
from pathlib import Path

from negsched.errors import InputError, NegschedError
from negsched.files.firm_schedule import FirmSchedule
from negsched.model.instance import Instance
from negsched.negotiation.agreement import Agreement
from negsched.negotiation.amounts import encode
from negsched.negotiation.limits import MAX_PAPER_JOBS, RULES
from negsched.negotiation.messages import Acceptance, Limits, Opening, QuoteRequest, Quotes, RefusedError
from negsched.negotiation.outcome import Commitment
from negsched.negotiation.places import default_path
from negsched.negotiation.pricing import Pricing
from negsched.negotiation.store import Store


class Manufacturer:
    """Quotes without limit and signs once. Thread-safe.

    `on_deal` is called when a deal is accepted, and at once if a saved one is found.
    """

    def __init__(
        self,
        book: Instance,
        *,
        rule: str = "smith",
        agreement: Path | None = None,
        on_deal: Callable[[Commitment], None] = lambda _: None,
        tell: Callable[[str], None] = lambda _: None,
    ) -> None:
        if rule not in RULES:
            raise InputError(f"unknown rule {rule!r}; use one of {', '.join(RULES)}")
        if rule == "dds" and len(book) > MAX_PAPER_JOBS:
            raise InputError(f"DDS quotes for at most {MAX_PAPER_JOBS:,} jobs; use Smith's rule")
        self._book, self._rule, self._on_deal, self._tell = book, rule, on_deal, tell
        self._pricing = Pricing(book)
        self._baseline = self._pricing.baseline
        self._digest = self._baseline.digest()
        self._lock = threading.Lock()
        self.path = agreement or default_path(book, "manufacturer", self._digest)
        self._store = Store(self.path, Agreement)
        self.agreement = self._store.load()
        if self.agreement and self.agreement.baseline != self._digest:
            raise InputError(f"{self.path}: it is about another baseline; name a new file with --agreement")
        # Loading the kernel now keeps the first quote within the distributor's time-out.
        self._pricing.answers(self._baseline.unit, [self._baseline.deliveries], rule)
        if self.agreement:
            on_deal(self._commitment(self.agreement))

    def opening(self, limits: Limits) -> Opening:
        return Opening(
            baseline=self._baseline,
            digest=self._digest,
            rule=self._rule,
            limits=limits,
            agreement=self.agreement.digest if self.agreement else None,
        )

    def quote(self, batch: QuoteRequest) -> Quotes:
        self._check(batch.baseline, batch.deadlines)
        answers = self._pricing.answers(batch.unit, batch.deadlines, self._rule)
        return Quotes(quotes=[answer[0] if answer else "infeasible" for answer in answers])

    def accept(self, acceptance: Acceptance) -> Agreement:
        """Return the agreement only once it is on disk."""
        self._check(acceptance.baseline, [acceptance.deadlines])
        offered = Agreement.on(self._baseline, acceptance)
        with self._lock:
            if self.agreement is None:
                self._check_quote(acceptance)
                self.agreement = self._saved(offered)
                self._on_deal(self._commitment(self.agreement))
            if self.agreement != offered:
                detail = f"a different deal is already accepted (digest {self.agreement.digest[:12]})"
                raise RefusedError(409, "other_agreement", detail)
            return self.agreement

    def _check(self, baseline: str, rows: list[list[int]]) -> None:
        if baseline != self._digest:
            raise RefusedError(409, "other_baseline", "its order book is not the one that was asked about")
        if any(len(row) != len(self._book) for row in rows):
            raise RefusedError(
                422, "malformed", f"a request needs {len(self._book):,} deadlines, one per job"
            )

    def _check_quote(self, acceptance: Acceptance) -> None:
        (answer,) = self._pricing.answers(acceptance.unit, [acceptance.deadlines], self._rule)
        if answer is None or answer[0] != acceptance.cost:
            quote = encode(answer[0]) if answer else "infeasible"
            raise RefusedError(409, "quote_changed", f"the quote is {quote}, not {encode(acceptance.cost)}")

    def _saved(self, offered: Agreement) -> Agreement:
        try:
            kept = self._store.keep(offered)
            if kept.baseline != self._digest:
                raise NegschedError(f"{self.path}: it now holds an agreement about another baseline")
        except NegschedError as error:
            self._tell(str(error))
            raise RefusedError(503, "not_saved", "it cannot save the agreement") from None
        return kept

    def _commitment(self, agreement: Agreement) -> Commitment:
        """Rebuild the schedule, even if the deal was signed under the other rule."""
        signed = agreement.acceptance(self._baseline)
        for rule in (self._rule, "dds", "smith"):
            (answer,) = self._pricing.answers(signed.unit, [signed.deadlines], rule)
            if answer is None:
                raise InputError(f"{self.path}: this order book cannot meet its delivery times")
            if answer[0] == signed.cost:
                break
        assert answer is not None
        after, before = (
            FirmSchedule.from_starts(self._book, "manufacturer", self._pricing.starts(order))
            for order in (answer[1], self._pricing.baseline_order)
        )
        return Commitment(agreement, self.path, after, before)

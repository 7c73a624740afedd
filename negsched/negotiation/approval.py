"""Asking the manufacturer's planner about a deal, without holding up the server."""

import threading
from collections.abc import Callable
from concurrent.futures import Future

from negsched.negotiation.outcome import Commitment


class Approvals:
    """One question at a time. A verdict counts only when the same deal is sent again, so that nothing is
    signed for a distributor that has left. Callers take turns."""

    def __init__(self, approve: Callable[[Commitment], bool], tell: Callable[[str], None]) -> None:
        self._approve, self._tell = approve, tell
        self._turn = threading.Lock()
        self._asked: dict[str | None, tuple[str, Future[bool]]] = {}

    def verdict(self, name: str | None, deal: Callable[[], Commitment], digest: str) -> bool | None:
        """Return None until the planner has answered."""
        subject, answer = self._asked.get(name, (None, None))
        if answer is not None and not answer.done():
            return None
        if answer is not None and subject == digest:
            del self._asked[name]
            return answer.result()
        self._asked[name] = digest, Future()
        threading.Thread(target=self._ask, args=(deal(), self._asked[name][1]), daemon=True).start()
        return None

    def _ask(self, deal: Commitment, answer: "Future[bool]") -> None:
        with self._turn:
            try:
                answer.set_result(bool(self._approve(deal)))
            except Exception as error:  # the user's own function: its failure is no consent
                self._tell(f"the approval failed, so the deal is declined: {error!r}")
                answer.set_result(False)

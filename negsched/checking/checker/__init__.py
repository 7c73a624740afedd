"""The plan checker. It is a referee: plain Python numbers, and no arithmetic shared with any solver."""

from negsched.checking.checker.entries import Entry, Verdict, check_entries
from negsched.checking.checker.results import check_result

__all__ = ["Entry", "Verdict", "check_entries", "check_result"]

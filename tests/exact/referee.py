"""Enumerated optima in a problem's whole units, computed once for all tests."""

from functools import cache

from negsched.verify.enumeration import optimal_baseline_cost, optimal_cost
from tests.books import small_book


@cache
def solved_problems(seed, jobs=5, shape=None):
    """Return the negotiated and the baseline problem of a seeded book, each with its optimum."""
    book = small_book(seed, jobs, shape)
    return (
        (book.problem, optimal_cost(book) / book.cost_unit),
        (book.problem.baseline(), optimal_baseline_cost(book) / book.cost_unit),
    )

"""Kinds of order book that the four families lack."""

import numpy as np

from negsched import Instance

SHAPES = (
    "slow-manufacturer",
    "slow-distributor",
    "product-types",
    "dear-manufacturer",
    "dear-distributor",
    "huge-jobs",
)


def shaped_book(shape: str, jobs: int, seed: int) -> Instance:
    """Draw a book with due dates from 0.2 to 0.9 of the busier firm's work."""
    random = np.random.default_rng(seed)
    made, shipped = random.integers(1, 101, (2, jobs))
    weight = random.integers(1, 11, jobs)
    if shape == "slow-manufacturer":
        made = random.integers(1, 501, jobs)
    elif shape == "slow-distributor":
        shipped = random.integers(1, 501, jobs)
    elif shape == "product-types":
        kind = random.integers(4, size=jobs)
        made, shipped, weight = made[kind], shipped[kind], weight[kind]
    elif shape == "huge-jobs":
        huge = random.choice(jobs, 3, replace=False)
        made[huge], shipped[huge] = random.integers(10 * jobs, 30 * jobs, (2, 3))
    work = max(made.sum(), shipped.sum())
    due = random.integers(work // 5, work * 9 // 10, jobs)
    if shape == "product-types":
        due -= due % (work // 8)
    return Instance(
        made,
        shipped,
        due,
        weight,
        manufacturer_rate=100 if shape == "dear-manufacturer" else 1,
        distributor_rate=100 if shape == "dear-distributor" else 1,
    )


def in_seconds(book: Instance, seed: int = 0) -> Instance:
    """Count a book in seconds rather than hours, with odd seconds so that no divisor is common."""
    random = np.random.default_rng(seed)
    columns = (book.manufacturer_time, book.distributor_time, book.due)
    made, shipped, due = (np.array(each) * 3_600 - random.integers(3_600, size=len(book)) for each in columns)
    return Instance(np.maximum(made, 3_600), np.maximum(shipped, 3_600), due, book.weight)

"""Runs kernels side by side."""

import threading
from collections.abc import Callable, Sequence
from typing import TypeVar

Item = TypeVar("Item")
Answer = TypeVar("Answer")


def side_by_side(work: Callable[[Item], Answer], items: Sequence[Item], workers: int) -> list[Answer]:
    """Return `work` of each item, in order, using the calling thread and up to `workers` - 1 more.

    Unlike a pool's, these threads are daemons: one that is stuck in the compiler does not hold up Ctrl-C.
    """
    answers: dict[int, Answer] = {}
    failures: list[BaseException] = []

    def take_share(first: int) -> None:
        try:
            for index in range(first, len(items), workers):
                answers[index] = work(items[index])
        except BaseException as error:
            failures.append(error)

    others = [
        threading.Thread(target=take_share, args=(first,), daemon=True)
        for first in range(1, min(workers, len(items)))
    ]
    for thread in others:
        thread.start()
    take_share(0)
    for thread in others:
        thread.join()
    if failures:
        raise failures[0]
    return [answers[index] for index in range(len(items))]

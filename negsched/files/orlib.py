"""OR-Library's weighted tardiness files: each instance's times, then its weights, then its due dates."""

import os
from pathlib import Path

from negsched.model.instance import Instance


def read_orlib(path: str | os.PathLike[str], jobs: int | None = None) -> list[Instance]:
    """Read every instance, with the manufacturer's times at 0."""
    numbers = [int(word) for word in Path(path).read_text().split()]
    jobs = jobs or len(numbers) // 375
    runs = [numbers[first : first + jobs] for first in range(0, len(numbers), jobs)]
    return [Instance([0] * jobs, runs[i], runs[i + 2], runs[i + 1]) for i in range(0, len(runs), 3)]

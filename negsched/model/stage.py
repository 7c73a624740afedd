"""One firm's machines and open time, in ticks."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from negsched.model.numbers import NEVER, IntArray

if TYPE_CHECKING:
    from negsched.model.timing import Records

ALWAYS = np.array([[0, NEVER]], np.int64)
_BUCKETS_PER_STRETCH = 8


class Stage(NamedTuple):
    """The last stretch never closes. Where the firm does close, no plan without idle time gets that far."""

    ready: tuple[int, ...] = (0,)  # by machine: when it is first free
    stretches: IntArray = ALWAYS  # a row each: when it opens and closes; they rise and do not touch
    pauses: bool = True

    @property
    def always_open(self) -> bool:
        return bool(self.stretches[0, 0] <= 0 and len(self.stretches) == 1)

    def open_before(self, times: IntArray) -> IntArray:
        """Return how much of the time before each of `times` the firm is open."""
        opens, closes = self.stretches.T
        index = np.searchsorted(closes[:-1], times, side="right")
        return np.append(0, np.cumsum((closes - opens)[:-1]))[index] + np.maximum(times - opens[index], 0)

    def open_at(self, amounts: IntArray) -> IntArray:
        """Return the open moments that have these `amounts` of open time before them."""
        before = self.open_before(self.stretches[:, 0])
        index = np.searchsorted(before, amounts, side="right") - 1
        return self.stretches[index, 0] + amounts - before[index]

    @property
    def classic(self) -> bool:
        return self.always_open and self.ready == (0,)


def machines_ready(stages: tuple[Stage, ...]) -> IntArray:
    """Return, by stage and machine, when it is first free. Each row ends with NEVER, once or more."""
    width = max(len(stage.ready) for stage in stages) + 1
    return np.array([stage.ready + (NEVER,) * (width - len(stage.ready)) for stage in stages], np.int64)


def stage_arrays(stages: tuple[Stage, ...]) -> tuple["Records", "Records", IntArray, IntArray]:
    """Return the stages, stretches, buckets and ready times of `ShopArrays`."""
    from negsched.model.timing import records

    firsts = np.cumsum([0, *(len(stage.stretches) for stage in stages)])
    shifts, buckets, before = [], [], []
    for first, stage in zip(firsts, stages, strict=False):
        opens, closes = stage.stretches.T
        shifts.append(int(opens[-1] // (_BUCKETS_PER_STRETCH * len(opens))).bit_length())
        times = np.arange((opens[-1] >> shifts[-1]) + 1) << shifts[-1]
        buckets.append(first + np.searchsorted(closes, times, side="right"))
        before.append(stage.open_before(opens))
    opens, closes = np.vstack([stage.stretches for stage in stages]).T
    firms = records(
        machines=[len(stage.ready) for stage in stages],
        pauses=[stage.pauses for stage in stages],
        always_open=[stage.always_open for stage in stages],
        shift=shifts,
        first_bucket=np.cumsum([0, *map(len, buckets)])[:-1],
        last_bucket=[len(each) - 1 for each in buckets],
    )
    stretches = records(opens=opens, closes=closes, before=np.concatenate(before))
    return firms, stretches, np.concatenate(buckets).astype(np.int64), np.sort(machines_ready(stages))

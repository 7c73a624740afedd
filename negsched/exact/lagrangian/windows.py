"""Time windows: the starts and ends among which a job may choose."""

import numpy as np

from negsched.model.numbers import NEVER
from negsched.model.problem import Problem
from negsched.model.timing import Records, records

Windows = Records
"""By job: it starts at the manufacturer no sooner than `make_from` and ends there by `make_by`; likewise
`ship_from` and `ship_by` at its distributor."""


def widest_windows(problem: Problem) -> Windows:
    """Return windows that hold every plan.

    Once all jobs are released and all lines are ready, a manufacturer that can pause never idles. Some line
    is then free as soon as an even share of the other jobs' work is done.
    """
    line, make_by = problem.stages[0], problem.deadline
    if line.pauses or len(line.stretches) == 1:
        to_make = problem.made_at < 0
        time = problem.manufacturer_time * to_make
        busy_from = line.open_before(np.array(problem.release_time[to_make].max(initial=max(line.ready))))
        make_by = np.minimum(make_by, line.open_at(busy_from + (time.sum() - time) // len(line.ready) + time))
    return records(
        make_from=np.full(problem.size, min(line.ready)),
        make_by=np.where(problem.made_at < 0, make_by, NEVER),
        ship_from=np.array([min(stage.ready) for stage in problem.stages])[problem.stage],
        ship_by=np.full(problem.size, NEVER),
    )

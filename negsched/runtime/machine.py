"""The cores and memory that this process can really have: the machine's, within its container's limits."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath

_ROOT = Path("/")


def available_cores(root: Path = _ROOT) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for group in _control_groups(root, "cpu"):
        match _numbers(group, "cpu.max") or _numbers(group, "cpu.cfs_quota_us", "cpu.cfs_period_us"):
            case [quota, period]:
                cores = min(cores, math.ceil(quota / period))
    return cores


@cache
def available_memory(root: Path = _ROOT) -> int:
    """Return the bytes beyond which this process would be killed or would swap, even if it were alone."""
    files = ("memory.max", "memory.high", "memory.limit_in_bytes")
    groups = _control_groups(root, "memory")
    return min(
        [_installed(), *(size for group in groups for file in files for size in _numbers(group, file))]
    )


def default_memory(root: Path = _ROOT) -> int:
    """A machine is shared with other programs. A container is mostly ours, but kills at the first excess."""
    return min(_installed() // 2, available_memory(root) * 7 // 8)


@cache
def _installed() -> int:
    import psutil

    return int(psutil.virtual_memory().total)


@cache
def _control_groups(root: Path, controller: str) -> tuple[Path, ...]:
    """Return the folders of this process's Linux cgroups, v1 and v2, and of those above, which bind too."""
    with suppress(OSError, ValueError):
        return tuple(_folders(root, controller))
    return ()


def _folders(root: Path, controller: str) -> Iterator[Path]:
    homes = {}
    for line in (root / "proc/self/cgroup").read_text(errors="replace").splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            homes["cgroup" if controllers else "cgroup2"] = PurePosixPath(path)
    for line in (root / "proc/self/mountinfo").read_text(errors="replace").splitlines():
        fields, _, described = line.partition(" - ")
        kind, _, options = described.partition(" ")
        if kind in homes and (kind == "cgroup2" or controller in options.split()[-1].split(",")):
            top, mounted_at = fields.split()[3:5]
            # A container sees only its own part of the tree, which may be mounted as the whole.
            home = homes[kind].relative_to(top) if homes[kind].is_relative_to(top) else PurePosixPath()
            yield from (root / mounted_at.lstrip("/") / each for each in (home, *home.parents))


def _numbers(folder: Path, *files: str) -> list[int]:
    """Return the numbers in these files, or none if one is missing or says "max" or -1 for no limit."""
    with suppress(OSError, ValueError):
        numbers = [int(word) for file in files for word in (folder / file).read_text().split()]
        if min(numbers) > 0:
            return numbers
    return []

"""Container limits are read from trees laid out as Docker, Kubernetes and Slurm lay them out."""

import os

import numpy as np
import pytest

from negsched.errors import InputError
from negsched.runtime import machine, memory
from negsched.runtime.budget import Budget

MB = 2**20
V2 = "30 23 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"
V1 = (
    "33 32 0:30 {0} /sys/fs/cgroup/cpu,cpuacct ro - cgroup cgroup rw,cpu,cpuacct\n"
    "36 32 0:33 {0} /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n"
)
V1_HOMES = "4:memory:/docker/a\n3:cpuset:/\n2:cpu,cpuacct:/docker/a\n0::/\n"


def v1_files(home, size, quota):
    return {
        f"memory/{home}/memory.limit_in_bytes": size,
        f"cpu,cpuacct/{home}/cpu.cfs_quota_us": quota,
        f"cpu,cpuacct/{home}/cpu.cfs_period_us": 100_000,
    }


@pytest.mark.parametrize(
    ("homes", "mounts", "files", "megabytes", "cores"),
    [
        ("0::/\n", V2, {"memory.max": 512 * MB, "cpu.max": "150000 100000"}, 512, 2),
        ("0::/\n", V2, {"memory.max": "max", "cpu.max": "max 100000"}, 8192, 8),
        ("0::/\n", V2, {"memory.max": 2**50, "cpu.max": "6400000 100000"}, 8192, 8),
        ("0::/a/b\n", V2, {"a/memory.max": 300 * MB, "a/b/memory.max": "max", "a/cpu.max": "1 9"}, 300, 1),
        ("0::/a\n", V2, {"a/memory.max": 900 * MB, "a/memory.high": 700 * MB, "b/memory.max": MB}, 700, 8),
        (V1_HOMES, V1.format("/docker/a"), v1_files(".", 512 * MB, 300_000), 512, 3),
        (V1_HOMES, V1.format("/"), v1_files("docker/a", 256 * MB, 50_000), 256, 1),
        (V1_HOMES, V1.format("/"), v1_files("docker/a", 2**63 - 4096, -1), 8192, 8),
        ("nonsense", "", {}, 8192, 8),
        (None, None, {}, 8192, 8),
    ],
)
def test_the_tightest_limit_holds(tmp_path, monkeypatch, homes, mounts, files, megabytes, cores):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(8), raising=False)
    monkeypatch.setattr(machine, "_installed", lambda: 8192 * MB)
    tree = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    if homes:
        tree |= {"proc/self/cgroup": homes, "proc/self/mountinfo": mounts}
    for name, text in tree.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(str(text))
    assert machine.available_memory(tmp_path) == megabytes * MB
    assert machine.available_cores(tmp_path) == cores
    assert megabytes * MB / 2 <= machine.default_memory(tmp_path) < megabytes * MB


def test_sizes_are_read_as_people_write_them(monkeypatch):
    monkeypatch.setattr(memory, "available_memory", lambda: 4096 * MB)
    for text in ("512M", "512MB", "512 mib", "512Mi", "0.5G", "524288k", "536870912B", "512", 512, 512.0):
        assert memory.memory_allowed(text) == 512 * MB
    assert memory.memory_allowed("1.5GiB") == 1536 * MB
    assert memory.memory_allowed("1T") == 4096 * MB
    assert memory.memory_allowed(None) == Budget().memory


@pytest.mark.parametrize("value", ["", "lots", "-1G", "1,5G", "2", 0, True, 512 * MB, float("nan"), [512]])
def test_other_sizes_are_refused(value):
    with pytest.raises(InputError, match="memory must be a size"):
        memory.memory_allowed(value)


def test_memory_in_use_follows_an_array():
    before = memory.memory_in_use()
    held = np.ones(64 * MB, np.uint8)
    assert memory.memory_in_use() - before > held.nbytes / 2

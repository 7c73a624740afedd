"""Heuristics as users might write them, good and bad."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path


def earliest_due(instance):
    print("a heuristic may print")
    return sorted(range(len(instance)), key=instance.due.__getitem__)


def shuffled(instance, rng):
    return rng.permutation(len(instance)), rng.permutation(len(instance))


def raises(instance):
    raise ValueError("no luck")


def exits(instance):
    sys.exit(0)


def dies(instance):
    os.kill(os.getpid(), signal.SIGKILL)


def hangs(instance):
    return sum(range(10**18))  # never lets go of the interpreter's lock


def repeats_a_job(instance):
    return [0] * len(instance)


def gives_up(instance):
    return None


def hangs_with_a_helper(instance):
    helper = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(120)"])
    with Path("pids").open("a") as file:
        print(os.getpid(), helper.pid, file=file)
    return hangs(instance)


def waits_at_seed_3(instance, seed, rng):
    with Path("calls").open("a") as file:
        print(seed, file=file)
    while seed == 3 and not Path("go").exists():
        time.sleep(0.02)
    return rng.permutation(len(instance))


def needs_more(instance, temperature):
    return None

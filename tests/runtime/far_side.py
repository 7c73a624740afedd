"""Functions for the tests to run in a child."""

import os
import subprocess
import sys
import time

from negsched import InputError


def chatter(report):
    print("noise on standard output")
    report(1)
    report(2)
    return os.getpid()


def hang(report):
    """Start a program, as Pyomo does, report both process numbers and never answer."""
    program = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(120)"])
    report((os.getpid(), program.pid))
    time.sleep(120)


def refuse():
    raise InputError("no good")


def crash():
    print("last words", file=sys.stderr, flush=True)
    os._exit(3)


def read_and_solve(path):
    import highspy

    highs = highspy.Highs()
    highs.silent()
    highs.readModel(path)
    highs.setOptionValue("mip_rel_gap", 0)
    highs.run()
    return highs.getInfo().objective_function_value

import subprocess
import sys
import time
from contextlib import closing

import psutil
import pytest

from negsched import InputError, NegschedError
from negsched.runtime import interpreter, keeper
from negsched.runtime.budget import Budget
from negsched.runtime.child import Child, InterpreterPool

FAR_SIDE = "tests.runtime.far_side"


def assert_gone(numbers):
    def running(number):
        try:
            return psutil.Process(number).status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    deadline = time.monotonic() + 20
    while any(map(running, numbers)):
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_reports_arrive_in_order_and_the_interpreter_is_used_again():
    reports, numbers = [], set()
    for _ in range(2):
        with Child(FAR_SIDE) as child:
            numbers.add(child.call("chatter", on_report=reports.append))
    assert reports == [1, 2, 1, 2]
    assert len(numbers) == 1


def test_cancelling_ends_the_solver_and_its_programs_but_not_the_block():
    budget, numbers = Budget(), []

    def cancel(report):
        numbers.extend(report)
        budget.cancelled.set()

    with Child(FAR_SIDE) as child:
        assert child.call("hang", budget=budget, on_report=cancel) is None
        assert_gone(numbers)
        assert child.call("chatter", on_report=print) not in numbers


def test_failures_become_our_errors():
    with Child(FAR_SIDE) as child:
        with pytest.raises(InputError, match="no good"):
            child.call("refuse")
        with pytest.raises(NegschedError, match="AttributeError"):
            child.call("missing")
        with pytest.raises(NegschedError, match="status 3: last words"):
            child.call("crash")


def test_a_killed_parent_leaves_no_orphan():
    script = f"""
from negsched.runtime.child import Child
with Child({FAR_SIDE!r}) as child:
    child.call("hang", on_report=lambda numbers: print(*numbers, flush=True))
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        numbers = list(map(int, parent.stdout.readline().split()))
        parent.kill()
    assert len(numbers) == 2
    assert_gone(numbers)


def test_works_inside_a_daemonic_worker():
    script = """
import multiprocessing
from negsched.runtime.child import Child

def root(number):
    with Child("math") as child:
        return child.call("isqrt", number)

first = root(4)  # leaves an idle interpreter, which the fork must not take for its own
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(first, pool.apply(root, [9]), root(16))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert done.stdout == "2 3 4\n"


def test_a_pool_keeps_apart_what_differs_and_only_so_many_warm():
    def process_of(kind):
        with Child("os", {"KIND": kind}, pool) as child:
            assert child.call("getenv", "KIND") == kind
            return child.call("getpid")

    with closing(InterpreterPool(kept_for=600, most_idle=1)) as pool:
        first, second, again, third = map(process_of, "abac")
        assert first == again != second
        assert not psutil.pid_exists(second)
        assert psutil.pid_exists(first)
    assert_gone([first, third])


def test_on_windows_a_child_gets_its_own_group_and_its_whole_tree_is_ended(monkeypatch):
    commands = []
    monkeypatch.setattr(subprocess, "run", lambda command, **_: commands.append(command))
    monkeypatch.setattr(sys, "platform", "win32")
    keeper.end_family(123)
    assert commands == [["taskkill", "/F", "/T", "/PID", "123"]]
    assert interpreter._apart() == {"creationflags": 0x200}

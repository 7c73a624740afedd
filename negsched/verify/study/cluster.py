"""Runs tasks on a Dask cluster. Books and heuristics travel with each task, so no folder is shared."""

import logging
import pickle
import tempfile
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict, replace
from itertools import islice
from pathlib import Path
from typing import Any

import negsched
from negsched.errors import InputError, NegschedError
from negsched.verify.study.local import Finished
from negsched.verify.study.sandbox import Sandboxes
from negsched.verify.study.task import Key, Record, Task

_SECONDS_TO_CONNECT = 10
_SECONDS_WITHOUT_WORKERS = 60
_SECONDS_KEPT_WARM = 5


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """Yield a client of the scheduler at `address`."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask: run pip install ".[cluster]" in a clone') from None
    with ExitStack() as stack:
        # The client's faults reach us as exceptions, and need no traceback in the log as well.
        for log in map(logging.getLogger, ("distributed", "distributed.client")):
            stack.callback(log.setLevel, log.level)
            log.setLevel(logging.CRITICAL)
        try:
            client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
        except OSError:
            raise NegschedError(f"no Dask scheduler answers at {address}") from None
        except (ValueError, TypeError):
            raise InputError(f"{address!r} is not a scheduler's address, such as tcp://HOST:8786") from None
        stack.callback(client.close)
        yield client


def run_on_cluster(tasks: Sequence[Task], finished: Finished, client: Any) -> None:
    """Call `finished` as each task ends. Dask gives the task of a lost worker to another one."""
    from distributed import KilledWorker, wait

    # A nested function travels as code, so the scheduler needs no negsched, and a worker can say it has none.
    def run(pickled_task: bytes, version: str) -> Any:
        import negsched

        if version != negsched.__version__:
            raise ImportError(f"one has {negsched.__version__}")
        from negsched.verify.study.cluster import run_on_worker

        return run_on_worker(pickled_task)

    waiting = iter(tasks)
    running: dict[Any, Key] = {}
    try:
        while True:
            room = 2 * _threads_of(client) - len(running)
            for task in islice(waiting, max(room, 0)):
                future = client.submit(run, pickle.dumps(task), negsched.__version__, pure=False)
                running[future] = task.key
            if not running:
                return
            with suppress(TimeoutError), client.as_current():
                wait(list(running), timeout=2, return_when="FIRST_COMPLETED")
            # A result that was lost with its worker is pending again; fetching it would wait for its rerun.
            for future in [each for each in running if each.done()]:
                try:
                    record = Record(**future.result(timeout=5))
                except TimeoutError:
                    continue
                except KilledWorker:
                    record = Record.failure("every Dask worker that took this run died")
                except ImportError as error:
                    raise NegschedError(
                        f"every Dask worker needs negsched {negsched.__version__}: {error}"
                    ) from None
                finished(running.pop(future), record)
                future.release()
    except (CancelledError, ConnectionError) as error:
        raise _lost(error) from None


def _lost(error: BaseException) -> NegschedError:
    return NegschedError(
        f"lost the Dask scheduler ({type(error).__name__}); the same command resumes the study"
    )


def _threads_of(client: Any) -> int:
    """Count the cluster's threads, waiting a while if it has none."""
    try:
        if not (threads := sum(client.nthreads().values())):
            client.wait_for_workers(1, timeout=_SECONDS_WITHOUT_WORKERS)
    except TimeoutError:
        raise NegschedError(
            f"the Dask scheduler has had no worker for {_SECONDS_WITHOUT_WORKERS} s; start one, and the "
            "same command resumes the study"
        ) from None
    except Exception as error:  # a client without its scheduler fails in many ways
        raise _lost(error) from None
    return max(int(threads), 1)


class _WorkerState:
    """What a Dask worker keeps between tasks."""

    def __init__(self) -> None:
        self.sandboxes = Sandboxes()
        self._lock = threading.Lock()
        self._codes: dict[str, Any] = {}
        self._cooling: threading.Timer | None = None

    def with_local_code(self, task: Task, scratch: str) -> Task:
        if (code := task.method.code) is None:
            return task
        with self._lock:
            if code.digest not in self._codes:
                self._codes[code.digest] = code.unpacked(Path(tempfile.mkdtemp(dir=scratch))).folder
            code = replace(code, folder=self._codes[code.digest])
        return replace(task, method=replace(task.method, code=code))

    def close_idle_soon(self) -> None:
        with self._lock:
            if self._cooling is not None:
                self._cooling.cancel()
            self._cooling = threading.Timer(_SECONDS_KEPT_WARM, self.sandboxes.close_idle)
            self._cooling.daemon = True
            self._cooling.start()


_state = _WorkerState()


def run_on_worker(pickled_task: bytes) -> dict[str, Any]:
    from distributed import get_worker

    task = _state.with_local_code(pickle.loads(pickled_task), get_worker().local_directory)
    try:
        return asdict(_state.sandboxes.ask("run", task))
    finally:
        _state.close_idle_soon()

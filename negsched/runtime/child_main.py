"""The far side of `negsched.runtime.child`."""

import os
import pickle
import shutil
import signal
import sys
import tempfile
import threading
import time
from contextlib import suppress
from importlib import import_module
from queue import SimpleQueue
from typing import Any

from negsched.errors import NegschedError

_WATCH_EVERY = 0.2


def serve() -> None:
    """Answer requests until the parent goes away, however it goes."""
    module_name, folder = sys.argv[1:3]
    tempfile.tempdir = folder
    # Solvers print and start programs, so the two pipes move out of their reach.
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    requests: SimpleQueue[tuple[str, tuple[Any, ...], bool]] = SimpleQueue()
    sending = threading.Lock()

    def send(kind: str, value: object) -> None:
        data = pickle.dumps((kind, value))
        with sending, suppress(BrokenPipeError):
            outgoing.write(data)
            outgoing.flush()

    def listen() -> None:
        with suppress(EOFError):
            while True:
                requests.put(pickle.load(incoming))
        _leave(folder)

    threading.Thread(target=listen, daemon=True).start()
    threading.Thread(target=_watch, args=(os.getppid(), folder), daemon=True).start()
    module = import_module(module_name)
    while True:
        function, arguments, reports = requests.get()
        keywords = {"report": lambda value: send("report", value)} if reports else {}
        try:
            send("result", getattr(module, function)(*arguments, **keywords))
        except NegschedError as error:
            send("error", error)
        except Exception as error:
            # Unpickling the solver's own exception would load the solver into the parent.
            send("error", NegschedError(f"the solver failed: {type(error).__name__}: {error}"))


def _watch(parent: int, folder: str) -> None:
    """The pipe outlives a parent that has forked, so its end is not the only sign to look for."""
    while os.getppid() == parent:
        time.sleep(_WATCH_EVERY)
    _leave(folder)


def _leave(folder: str) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    if hasattr(os, "killpg"):
        os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(1)

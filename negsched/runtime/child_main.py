"""The far side of `negsched.runtime.child`."""

import os
import pickle
import sys
import tempfile
import threading
from contextlib import suppress
from importlib import import_module

from negsched.errors import NegschedError


def serve() -> None:
    """Answer requests until the parent, or the keeper after it, ends this process."""
    module_name, tempfile.tempdir = sys.argv[1:3]
    # Solvers and heuristics print and start programs, so the two pipes move out of their reach.
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sending = threading.Lock()

    def send(kind: str, value: object) -> None:
        data = pickle.dumps((kind, value))
        with suppress(OSError, ValueError):
            sys.stdout.flush()
        with sending, suppress(OSError):
            outgoing.write(data)
            outgoing.flush()

    module = import_module(module_name)
    while incoming.peek(1):
        function, arguments, reports = pickle.load(incoming)
        keywords = {"report": lambda value: send("report", value)} if reports else {}
        try:
            send("result", getattr(module, function)(*arguments, **keywords))
        except NegschedError as error:
            send("error", error)
        except Exception as error:
            # Unpickling the solver's own exception would load the solver into the parent.
            send("error", NegschedError(f"the solver failed: {type(error).__name__}: {error}"))
    os._exit(0)

"""`negsched app`."""

import argparse
from contextlib import suppress


def add_parser(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = commands.add_parser(
        "app",
        help="plan in the browser",
        description="Open a page on this machine to read an order book, set up the shop, solve, move jobs "
        "and re-plan. It runs until Ctrl-C. Whoever has its address and this machine can use it.",
    )
    parser.add_argument("orders", nargs="?", metavar="ORDERS", help="an order book to open at once")
    parser.add_argument("--shop", metavar="FILE", help="a shop file to open with it")
    parser.add_argument("--port", type=int, default=0, metavar="N", help="the port (default: any free one)")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    import threading
    import webbrowser

    from negsched.app.orders import Upload
    from negsched.app.server import serve
    from negsched.app.workspace import Workspace

    def announce(address: str) -> None:
        print(f"negsched is at {address}\nKeep this window open. Ctrl-C ends it.", flush=True)
        if not arguments.no_browser:  # Some browsers return only when they are closed.
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    files = [None if path is None else Upload.of(path) for path in (arguments.orders, arguments.shop)]
    workspace = Workspace()
    with suppress(KeyboardInterrupt):
        serve(workspace, arguments.port, announce, *files)
    return 0

"""The first thing that the command runs."""

import signal


def main() -> None:
    """While the package loads there is nothing to clean up, so Ctrl-C just ends the process, with no traceback."""
    handler = signal.getsignal(signal.SIGINT)
    if handler is signal.default_int_handler:
        signal.signal(signal.SIGINT, _interrupted)
    from .main import main as run_command

    run_command(lambda: signal.signal(signal.SIGINT, handler))


def _interrupted(*_: object) -> None:
    import os

    os._exit(130)

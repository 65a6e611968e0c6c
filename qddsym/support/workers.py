"""Executors that the package starts for itself: local processes, or a Dask scheduler's workers."""

from __future__ import annotations

import logging
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, InvalidStateError
from contextlib import closing, contextmanager, suppress
from typing import Any

from .errors import InputError, missing_extra, quote
from .spelling import option

_CONNECT_SECONDS = 5
LOST_SECONDS = 15


def _follow(parent: int) -> None:
    """In a worker: leave Ctrl-C to the parent, and do not outlive it, even if it is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _ctrl_c_ignored() -> Iterator[None]:
    in_main_thread = threading.current_thread() is threading.main_thread()
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN) if in_main_thread else None
    try:
        yield
    finally:
        if handler is not None:
            signal.signal(signal.SIGINT, handler)


@contextmanager
def local_processes(count: int) -> Iterator[Executor]:
    # Unlike the standard pool, loky's needs no `if __name__ == "__main__"` in the user's script and does not fork.
    from loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(count, initializer=_follow, initargs=(os.getpid(),))
    try:
        with _ctrl_c_ignored():  # The first task starts the workers, which inherit this while they import.
            pool.submit(os.getpid)
        yield pool
    except BrokenExecutor:
        raise InputError(f"A worker was killed, perhaps for lack of memory. Try fewer with {option('jobs')}.") from None
    finally:
        pool.shutdown(kill_workers=True)


class _Watched(Executor):
    """A Dask scheduler waits for ever for lost workers to return. This fails the waiting tasks in their place."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address, self._executor = client, address, client.get_executor(pure=False)
        self._waiting: set[Future[Any]] = set()
        self._closed = threading.Event()
        threading.Thread(target=self._watch, daemon=True).start()

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        future: Future[Any] = self._executor.submit(function, *arguments, **keywords)
        self._waiting.add(future)
        future.add_done_callback(self._waiting.discard)
        return future

    def _has_workers(self) -> bool:
        try:
            return bool(self._client.nthreads())
        except (OSError, RuntimeError, AttributeError):  # The scheduler itself is gone.
            return False

    def _watch(self) -> None:
        seen = time.monotonic()
        while not self._closed.wait(0.5):
            if self._has_workers():
                seen = time.monotonic()
            elif time.monotonic() - seen > LOST_SECONDS:
                lost = f"The Dask cluster at {quote(self._address)} has had no workers for {LOST_SECONDS} seconds."
                for future in list(self._waiting):
                    with suppress(InvalidStateError):
                        future.set_exception(InputError(f"{lost} Start some, and run this again."))

    def close(self) -> None:
        self._closed.set()


@contextmanager
def dask_workers(address: str) -> Iterator[Executor]:
    """The workers of the scheduler at `address`."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise missing_extra("Dask", "cluster") from None
    for name in ("distributed", "distributed.client"):  # They log a traceback for a cluster that closes.
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(f"No Dask scheduler answers at {quote(address)}. Example: tcp://127.0.0.1:8786") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError:
            raise InputError(
                f"The Dask scheduler at {quote(address)} has no workers. Run: dask worker ADDRESS"
            ) from None
        try:
            with closing(_Watched(client, address)) as executor:
                yield executor
        except (CancelledError, KilledWorker, ImportError) as error:
            raise InputError(
                f"The Dask cluster dropped the work ({type(error).__name__}). "
                "Check that the scheduler is up and that every worker has this version of qddsym."
            ) from None

"""Hands runs to the workers of a Dask cluster, and gathers their records.

A Dask task computes its batch in a process of ours, exactly as on one machine. So a crash or a time limit fails
one run and not the Dask worker, and no run shares the global random state with another thread's.
"""

import importlib.util
import logging
import os
import queue
import threading
import time
import warnings
from collections.abc import Generator, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from cebench.config.setting import Setting
from cebench.runner.backends.batches import Batches, Work
from cebench.runner.backends.worker import Worker
from cebench.runner.compute import failure
from cebench.runner.environment import software
from cebench.support.errors import InputError, StorageError
from cebench.support.wording import counted

_CONNECT_SECONDS = 5
_IDLE_SECONDS = 3


class _Processes:
    """Our processes on one Dask worker. Each ends when its task is cancelled, or soon after its last task."""

    def __init__(self) -> None:
        self._idle: list[Worker] = []
        self._lock = threading.Lock()
        self._last_used = 0.0
        self._reaper: threading.Thread | None = None

    def _reap(self) -> None:
        while time.monotonic() - self._last_used < _IDLE_SECONDS:
            time.sleep(0.5)
        self.close_idle()

    def close_idle(self) -> None:
        with self._lock:
            idle, self._idle, self._reaper = self._idle, [], None
        for worker in idle:
            worker.close()

    @contextmanager
    def borrow(self, task: Any) -> Iterator[Worker]:
        with self._lock:
            worker = self._idle.pop() if self._idle else Worker()
        returned = threading.Event()

        def watch() -> None:
            while not returned.wait(0.25):
                if task.state == "cancelled":  # the command has gone
                    worker.close()

        threading.Thread(target=watch, daemon=True).start()
        try:
            yield worker
        except BaseException:
            worker.close()
            raise
        finally:
            returned.set()
        with self._lock:
            self._idle.append(worker)
            self._last_used = time.monotonic()
            if self._reaper is None:
                self._reaper = threading.Thread(target=self._reap, daemon=True)
                self._reaper.start()


_processes = _Processes()


def _close_idle() -> None:
    _processes.close_idle()


def _require_same(ours: dict[str, str], theirs: dict[str, str], worker: str) -> None:
    for name, version in ours.items():
        if theirs.get(name) != version:
            raise InputError(
                f"version mismatch: the worker at {worker} has {name} {theirs.get(name, 'missing')}, but this command "
                f"has {version}. Install the same versions on both."
            )


def _compute(setting: Setting, runs: list[int], expected: dict[str, str]) -> tuple[list[str], float]:
    """A Dask task: the records of a batch, and how long it took."""
    from distributed import get_worker

    host, start = get_worker(), time.perf_counter()
    _require_same(expected, software(expected), host.address)  # it may have joined after the start
    if not os.path.isdir(setting.calls):  # this machine does not share the command's disk
        setting = replace(setting, calls="")
    with _processes.borrow(host.state.tasks[host.get_current_task()]) as worker:
        return list(worker.compute(setting, runs)), time.perf_counter() - start


@contextmanager
def connected(address: str, libraries: list[str]) -> Iterator[Any]:
    """A client of the scheduler, whose workers all have this command's versions."""
    if importlib.util.find_spec("distributed") is None:
        raise InputError("--scheduler needs the extra cebench[dask]. Install it with: pip install distributed")
    from distributed import Client

    def their_software() -> dict[str, str]:  # nested, so that it travels whole to a worker without cebench
        try:
            from cebench.runner.environment import software
        except ImportError:
            return {}
        return software(libraries)

    for name in ["distributed", *(name for name in logging.root.manager.loggerDict if name.startswith("distributed."))]:
        logging.getLogger(name).setLevel(logging.CRITICAL)  # its faults reach us as exceptions too
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        try:
            found = client.run(their_software)
        except Exception as error:
            raise InputError(f"the workers of {address} cannot run cebench; do the versions match? {error!r}") from None
        for worker, theirs in found.items():
            _require_same(software(libraries), theirs, worker)
        if not found:
            warnings.warn(f"the scheduler at {address} has no workers yet; waiting for one", stacklevel=1)
        yield client


def _warn_of_lost_calls(work: Work, client: Any) -> None:
    for calls in {setting.calls for setting, _ in work if setting.calls and setting.lineage}:
        if blind := [
            worker for worker, sees in client.run(os.path.isdir, calls, on_error="ignore").items() if not sees
        ]:
            message = f"{calls} is not on {counted(len(blind), 'Dask worker')}, so the calls made there are not kept"
            warnings.warn(f"{message}, and a run that is stopped there starts again", stacklevel=1)


def run_on_cluster(work: Work, client: Any, libraries: list[str]) -> Generator[str, None, None]:
    """The runs' records, batch by batch. Dask gives the batch of a worker that dies to another."""
    from distributed import KilledWorker

    batches, done = Batches(work, 0.5), queue.SimpleQueue[Any]()
    sent: dict[Any, tuple[Setting, list[int]]] = {}
    most, polled = 0, -1.0
    try:
        _warn_of_lost_calls(work, client)
        while True:
            if time.monotonic() - polled > 2:  # workers come and go
                most, polled = 2 * max(1, sum(client.nthreads().values())), time.monotonic()
            while len(sent) < most and (batch := batches.take()):
                future = client.submit(_compute, *batch, software(libraries), pure=False)
                sent[future] = batch
                future.add_done_callback(done.put)
            if not sent:
                break
            with suppress(queue.Empty):
                future = done.get(timeout=0.25)
                setting, runs = sent.pop(future)
                try:
                    lines, seconds = future.result()
                    batches.timed(setting, len(runs), seconds)
                except KilledWorker:
                    lines = [failure(setting, run, "every Dask worker that took this run died") for run in runs]
                yield from lines
        client.run(_close_idle, on_error="ignore")
    except (InputError, StorageError):
        raise
    except Exception as error:
        raise StorageError(
            f"lost the Dask scheduler or its workers ({type(error).__name__}). "
            "The runs stored so far are kept, and the same command resumes."
        ) from None

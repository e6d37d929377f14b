"""A worker process, and the handle to it.

This is no library's process pool because none has all that long runs need: each record comes back as its run
ends, a crash or a time limit fails that one run, the user's main script is not imported again, and neither
the worker nor a program that it started outlives the command.
"""

import gc
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import IO, Any, NamedTuple

import psutil

from cebench.config.setting import Setting
from cebench.config.user_code.tracebacks import describe_failure
from cebench.jit import disk_cache
from cebench.runner import watching
from cebench.runner.compute import compute, failure, prepare
from cebench.support.errors import InputError, StorageError
from cebench.support.threads import one_thread

_START = f"import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); from {__name__} import serve; serve()"

MOST_BYTES = 290_000_000
"""numba never frees what it used for compiling. Past this size a new process takes over, and loads the code instead."""


class _Compiling(NamedTuple):
    begins: bool


def _send(stream: IO[bytes], message: object) -> None:
    stream.write(pickle.dumps(message))  # in one piece, since two threads may send
    stream.flush()


def _receive(stream: IO[bytes], inbox: "queue.SimpleQueue[Any]") -> None:
    """Pass on each message, then None when the other side has gone."""
    with suppress(EOFError, OSError, ValueError, pickle.UnpicklingError), stream:
        while True:
            inbox.put(pickle.load(stream))
    inbox.put(None)


def _kill_family(pid: int) -> None:
    """Kill a worker and all that it started. It is held first, or it could take its program's death for a failure."""
    with suppress(psutil.Error):
        if pid != os.getpid():
            psutil.Process(pid).suspend()
        for child in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.Error):
                child.kill()
    with suppress(OSError, psutil.Error):
        if os.name == "posix":
            os.killpg(pid, signal.SIGKILL)
        else:
            psutil.Process(pid).kill()


def _die_with_command(lifeline: int) -> None:
    """Have Linux kill this process group when the command's end of the pipe closes.

    The listening thread does the same everywhere, but cannot while a user's C code holds the GIL.
    """
    if sys.platform == "linux":
        import fcntl

        fcntl.fcntl(lifeline, fcntl.F_SETOWN, -os.getpid())
        fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)


def serve() -> None:
    """The worker's main function. Messages use its standard streams, so what users' code prints goes to 2."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    gc.set_threshold(20_000)  # compiling makes millions of objects, and would spend a tenth of its time collecting
    warnings.formatwarning = lambda message, *rest, **named: f"warning: {message}\n"
    _die_with_command(int(sys.argv.pop()))
    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        _receive(requests, inbox)
        _kill_family(os.getpid())  # the command has ended, perhaps by kill -9

    def tell(standing: watching.Standing) -> None:
        with suppress(BrokenPipeError):
            _send(replies, standing)

    disk_cache.listeners.append(lambda begins: _send(replies, _Compiling(begins)))
    watching.listeners.append(tell)
    threading.Thread(target=listen, daemon=True).start()
    with suppress(BrokenPipeError):
        _send(replies, "ready")
        while request := inbox.get():
            setting, runs = request
            try:
                if not runs:
                    prepare(setting)
                    _send(replies, "")
                    continue
                for line in compute(setting, runs, partial(_send, replies) if setting.time_limit else None):
                    _send(replies, line)
            except (InputError, StorageError) as error:
                _send(replies, type(error)(str(error)))
            except Exception as error:
                _send(replies, InputError(f"a worker cannot load {setting.problem}:\n{describe_failure(error)}"))
    _kill_family(os.getpid())


class Worker:
    """Computes runs in a process of its own, which it starts anew after a crash."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._lock = threading.RLock()
        self._closed = self._has_compiled = False
        self._lifeline = os.pipe()
        self._standing: watching.Standing | None = None  # of the run under way

    def _started(self) -> IO[bytes]:
        """The stream to a process that is ready."""
        with self._lock:
            if self._closed:
                raise InterruptedError
            if self._process and self._process.stdin and self._process.poll() is None:
                return self._process.stdin
            self._process = process = subprocess.Popen(
                [sys.executable, "-P", "-c", _START, str(self._lifeline[0])],
                pass_fds=self._lifeline[:1] if sys.platform == "linux" else (),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | one_thread(),
                start_new_session=True,  # Ctrl-C reaches the command alone, which then kills this group
            )
        assert process.stdin and process.stdout
        self._inbox = queue.SimpleQueue()
        threading.Thread(target=_receive, args=(process.stdout, self._inbox), daemon=True).start()
        _send(process.stdin, sys.path)
        self._inbox.get()
        return process.stdin

    def _stop(self) -> int:
        """Kill the process, and give its exit status."""
        with self._lock:
            process, self._process = self._process, None
            if process is None:
                return 0
            _kill_family(process.pid)
            with suppress(OSError):
                process.stdin.close()  # type: ignore[union-attr]
            return process.wait()

    def close(self) -> None:
        """Kill the process for good. Another thread may call this."""
        with self._lock:
            if not self._closed:
                self._closed = True
                self._stop()
                for end in self._lifeline:
                    os.close(end)

    def _record(self, time_limit: float | None) -> str:
        """The record of the run under way. Raises ChildProcessError with the reason if there will be none."""
        left, deadline, self._standing = time_limit or 0.0, None, None
        while True:
            try:
                message = self._inbox.get(timeout=deadline and max(deadline - time.monotonic(), 0))
            except queue.Empty:
                self._stop()
                raise ChildProcessError(f"the run passed its time limit of {time_limit:g} s") from None
            if isinstance(message, str):
                return message
            if isinstance(message, InputError | StorageError):
                raise message
            if message is None:
                with suppress(subprocess.TimeoutExpired, AttributeError):
                    self._process.wait(1)  # type: ignore[union-attr]
                status = self._stop()
                cause = f"signal {-status}, {signal.strsignal(-status)}" if status < 0 else f"status {status}"
                raise ChildProcessError(f"the run's process crashed ({cause})")
            if isinstance(message, _Compiling):
                self._has_compiled = True
                disk_cache.announce(message.begins)
            elif isinstance(message, watching.Standing):
                self._standing = message
                watching.announce(message)
            elif message:  # the run's clock starts
                deadline = time.monotonic() + left
            elif deadline:
                left, deadline = deadline - time.monotonic(), None

    def shed_memory(self) -> None:
        """Between two requests, end a process that compiling has made large."""
        process, compiled, self._has_compiled = self._process, self._has_compiled, False
        with suppress(psutil.Error):
            if process and compiled and psutil.Process(process.pid).memory_info().rss > MOST_BYTES:
                self._stop()

    def prepare(self, setting: Setting) -> None:
        """Have the setting's problem compiled. If that crashes, so will its runs, and they will say so."""
        with suppress(BrokenPipeError, ChildProcessError):
            _send(self._started(), (setting, []))
            self._record(None)

    def compute(self, setting: Setting, runs: Sequence[int]) -> Iterator[str]:
        """The record of each run, as it finishes."""
        asked = False
        for position, run in enumerate(runs):
            if not asked:
                with suppress(BrokenPipeError):
                    _send(self._started(), (setting, runs[position:]))
            try:
                line, asked = self._record(setting.time_limit), True
            except ChildProcessError as error:
                line, asked = failure(setting, run, str(error), self._standing), False
            if self._closed:
                raise InterruptedError
            yield line

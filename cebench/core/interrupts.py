"""Lets Ctrl-C end a run, even inside a compiled loop."""

import _thread
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

from cebench.core.cfuncs.user_python import c_function


def _within_llvm(frame: FrameType | None) -> bool:
    while frame and not str(frame.f_globals.get("__name__")).startswith("llvmlite.binding"):
        frame = frame.f_back
    return frame is not None


@contextmanager
def interruptible(fail: Callable[[BaseException], None]) -> Iterator[None]:
    """Hand what the handlers of SIGINT and SIGTERM raise to `fail`, which stops the run.

    An exception cannot pass from a callback through compiled code, so there it is only handed over. One that is
    raised within LLVM's bindings makes them free memory twice, so there the signal is put off.
    """
    handlers: dict[int, Any] = {}

    def handle(number: int, frame: FrameType | None) -> None:
        if _within_llvm(frame):
            threading.Timer(0.002, _thread.interrupt_main, [number]).start()
            return
        try:
            handlers[number](number, frame)
        except BaseException as error:
            fail(error)
            if frame is None or frame.f_code not in c_function.__code__.co_consts:
                raise

    if threading.current_thread() is threading.main_thread():
        for number in (signal.SIGINT, signal.SIGTERM):
            if callable(handler := signal.getsignal(number)):
                handlers[number] = handler
                signal.signal(number, handle)
    try:
        yield
    finally:
        for caught, handler in handlers.items():
            signal.signal(caught, handler)

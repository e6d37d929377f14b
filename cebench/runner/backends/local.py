"""Hands runs to workers on this machine, in batches, and gathers their records."""

import os
import queue
import threading
import time
from collections import deque
from collections.abc import Generator
from contextlib import suppress
from typing import Any

from cebench.config.setting import Setting
from cebench.runner.backends.batches import Batches, Work
from cebench.runner.backends.worker import Worker
from cebench.runner.compute import compute

_MOST_PREPARED = 24  # about as many problems compile in the time of one method


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _openings(work: Work) -> tuple[deque[tuple[Setting, list[int]]], Work]:
    """What makes the workers compile side by side, and the rest of the work.

    That is one run of each method, and then each further compiled problem with no run at all.
    """
    firsts: dict[bytes, Setting] = {}
    for setting, _ in work:
        firsts.setdefault(setting.load_algorithm, setting)
    begun = {setting.load_problem for setting in firsts.values()}
    problems = {one.load_problem: one for one, _ in work if one.built_in and one.load_problem not in begun}
    opened = {id(setting) for setting in firsts.values()}
    openings = deque((setting, runs[:1]) for setting, runs in work if id(setting) in opened)
    openings += [(setting, []) for setting in list(problems.values())[:_MOST_PREPARED]]
    return openings, [(setting, runs[id(setting) in opened :]) for setting, runs in work]


def _next(openings: deque) -> Any:
    with suppress(IndexError):
        return openings.popleft()


def _serve(worker: Worker, openings: deque, batches: Batches, records: "queue.SimpleQueue[Any]") -> None:
    try:
        while batch := _next(openings) or batches.take():
            worker.shed_memory()
            if not batch[1]:
                worker.prepare(batch[0])
                continue
            start = time.perf_counter()
            for line in worker.compute(*batch):
                records.put(line)
            batches.timed(batch[0], len(batch[1]), time.perf_counter() - start)
        records.put(None)
    except Exception as error:
        records.put(error)


def _fits_here(work: Work) -> bool:
    """Whether this process can do it all: it has no user's code or time limit, and little to compile."""
    problems, methods = ({getattr(one, load) for one, _ in work} for load in ("load_problem", "load_algorithm"))
    return len(problems) <= 16 and len(methods) <= 2 and all(one.built_in and not one.time_limit for one, _ in work)


def run_locally(work: Work, jobs: int | None) -> Generator[str, None, None]:
    """The runs' records, as they finish. Closing the generator kills the workers."""
    count = min(jobs or usable_cores(), sum(len(runs) for _, runs in work))
    if count == 1 and _fits_here(work):
        yield from (line for setting, runs in work for line in compute(setting, runs))
        return
    openings, rest = _openings(work) if count > 1 else (deque(), work)
    batches, workers = Batches(rest, 0.1), [Worker() for _ in range(count)]
    records: queue.SimpleQueue[str | Exception | None] = queue.SimpleQueue()
    try:
        for worker in workers:
            threading.Thread(target=_serve, args=(worker, openings, batches, records), daemon=True).start()
        while count:
            try:
                record = records.get(timeout=0.25)  # a signal may have gone to another thread
            except queue.Empty:
                continue
            if isinstance(record, Exception):
                raise record
            if record is None:
                count -= 1
            else:
                yield record
    finally:
        for worker in workers:
            worker.close()

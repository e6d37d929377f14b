"""Hands runs to workers on this machine, in batches, and gathers their records."""

import os
import queue
import threading
import time
from collections.abc import Generator

from cebench.runner.backends.batches import Batches, Work
from cebench.runner.backends.worker import Worker
from cebench.runner.compute import compute


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _serve(worker: Worker, batches: Batches, records: "queue.SimpleQueue[str | Exception | None]") -> None:
    try:
        while batch := batches.take():
            start = time.perf_counter()
            for line in worker.compute(*batch):
                records.put(line)
            batches.timed(batch[0], len(batch[1]), time.perf_counter() - start)
        records.put(None)
    except Exception as error:
        records.put(error)


def run_locally(work: Work, jobs: int | None) -> Generator[str, None, None]:
    """The runs' records, as they finish. Closing the generator kills the workers."""
    count = min(jobs or usable_cores(), sum(len(runs) for _, runs in work))
    if count == 1 and all(setting.built_in and not setting.time_limit for setting, _ in work):
        yield from (line for setting, runs in work for line in compute(setting, runs))
        return
    batches, workers = Batches(work, 0.1), [Worker() for _ in range(count)]
    records: queue.SimpleQueue[str | Exception | None] = queue.SimpleQueue()
    try:
        for worker in workers:
            threading.Thread(target=_serve, args=(worker, batches, records), daemon=True).start()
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

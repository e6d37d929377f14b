"""File systems that report a full quota late, or have no locks."""

import errno
import fcntl
import os
import socket
import stat
from pathlib import Path

import pytest

from tests.conftest import SMALL, command, write


def failing(number):
    def fail(*arguments):
        raise OSError(number, os.strerror(number))

    return fail


@pytest.mark.parametrize(("number", "status"), [(errno.EDQUOT, 1), (errno.EIO, 1), (errno.EINVAL, 0)])
def test_an_error_of_the_last_sync_is_reported_unless_syncing_is_unsupported(number, status, monkeypatch):
    def sync(descriptor):
        runs = Path("results/study/runs.jsonl")
        if runs.exists() and os.fstat(descriptor)[stat.ST_INO] == runs.stat().st_ino:
            failing(number)()

    monkeypatch.setattr(os, "fsync", sync)
    outcome = command("run", write(SMALL))
    assert outcome.status == status and ("may be lost" in outcome.err) == bool(status)


@pytest.mark.parametrize("number", [errno.ENOSYS, errno.ENOLCK])
def test_without_locks_a_dead_writer_is_taken_over_and_any_other_is_explained(number, monkeypatch):
    assert command("run", write(SMALL)).status == 0
    monkeypatch.setattr(fcntl, "flock", failing(number))
    writer, here = Path("results/study/.writer"), socket.gethostname()
    for owner in (f"{here} {os.getpid()}", "node7 4321", ""):
        writer.write_text(owner)
        outcome = command("run", "study.yaml")
        assert outcome.status == 2 and f"If it has ended, delete {writer}" in outcome.err
    writer.write_text(f"{here} {2**22 + 1}")
    assert command("run", "study.yaml").status == 0 and not writer.exists()

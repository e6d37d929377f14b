"""Nothing that a program started may escape the kill, whatever it was doing at that moment."""

import subprocess
import sys
from contextlib import suppress

import psutil
import pytest

from cebench.support.programs import Child

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the races are those of Linux")

ASLEEP, BUSY = "sleep 300", "while :; do :; done"


@pytest.fixture
def orphan():
    """Runs a program that leaves a job behind, and gives the program and the job."""
    jobs = []

    def leave(job):
        child = Child(["sh", "-c", f"{job} & echo $!"], ".")
        with child.stdin, child.stdout, child.stderr:
            jobs.append(psutil.Process(int(child.stdout.readline())))
        child.process.wait()
        return child, jobs[-1]

    yield leave
    for job in jobs:
        with suppress(psutil.Error):
            job.kill()


@pytest.fixture
def killed(monkeypatch):
    pids, kill = set(), psutil.Process.kill
    monkeypatch.setattr(psutil.Process, "kill", lambda process: (pids.add(process.pid), kill(process)))
    return pids


def misread(monkeypatch, job, readings):
    """The first readings of the job's environment are these."""
    environ, left = psutil.Process.environ, list(readings)
    monkeypatch.setattr(psutil.Process, "environ", lambda self: left.pop() if self == job and left else environ(self))


@pytest.mark.parametrize(
    ("script", "readings"),
    [(BUSY, [{}] * 5), (ASLEEP, [{}]), (ASLEEP, [{"PATH": "/bi"}])],
    ids=["still in exec", "asleep after exec", "cut short by exec"],
)
def test_an_orphan_is_killed_though_exec_hid_its_environment(orphan, killed, monkeypatch, script, readings):
    child, job = orphan(script)
    misread(monkeypatch, job, readings)
    child.end()
    assert job.pid in killed


def test_an_orphan_is_killed_though_it_was_forked_after_the_listing(orphan, killed, monkeypatch):
    child, job = orphan(ASLEEP)
    listings, pids = [[child.process.pid]], psutil.pids  # the first has only its parent, which has ended since
    monkeypatch.setattr(psutil, "pids", lambda: listings.pop() if listings else pids())
    child.end()
    assert job.pid in killed


def test_no_orphan_survives_in_a_chain_of_real_execs(orphan, killed):
    for _ in range(100):
        child, job = orphan("env " * 10 + ASLEEP)
        child.end()
        assert job.pid in killed


def test_other_calls_and_other_programs_are_left_alone(orphan, killed):
    child, job = orphan(ASLEEP)
    for other in (ASLEEP, f"env -u CEBENCH_CALL {ASLEEP}", f"env -i sh -c '{BUSY}'"):
        orphan(other)
    child.end()
    assert killed == {job.pid}


def test_another_programs_busy_child_without_an_environment_is_not_waited_for(orphan, monkeypatch):
    child, _ = orphan(ASLEEP)
    with subprocess.Popen(["sh", "-c", f"env -i sh -c 'echo $$; {BUSY}'; :"], stdout=subprocess.PIPE) as shell:
        busy, looks = psutil.Process(int(shell.stdout.readline())), []
        monkeypatch.setattr(psutil, "pids", lambda: looks.append(busy) or [1, busy.pid])
        try:
            child.end()
        finally:
            busy.kill()
    assert len(looks) == 1


def test_the_kill_ends_on_a_machine_where_processes_come_and_go_without_end(orphan, killed, monkeypatch):
    child, job = orphan(ASLEEP)
    vanished = iter(range(2**23, 2**23 + 2000))  # above any real pid
    monkeypatch.setattr(psutil, "pids", lambda: [1, job.pid, next(vanished)])
    child.end()
    assert killed == {job.pid}

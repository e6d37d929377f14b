import socket
import sys
from unittest.mock import Mock

import psutil
import pytest
from distributed import Client, LocalCluster

from cebench.runner import environment
from cebench.runner.backends import dask
from tests.conftest import SMALL, answers, command, write
from tests.processes import gone, start, stored_lines, until
from tests.simulators import logged, needs_shell, write_simulator

pytestmark = pytest.mark.xdist_group("cluster")


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "n_workers": 2, "threads_per_worker": 1}
    with LocalCluster(**options) as local, Client(local, set_as_default=False) as connected:
        yield connected


def dask_workers(client):
    return [psutil.Process(pid) for pid in client.run(lambda: psutil.Process().pid).values()]


@pytest.mark.slow
def test_killing_a_worker_midway_changes_no_answer(client):
    write("runs: 300\nbudget: 200000\nproblems: [g06]\nalgorithms: [edea]\n")
    command("run", "study.yaml", "--out", "local")
    victim = dask_workers(client)[0]
    process = start("run", "study.yaml", "--scheduler", client.scheduler.address)
    until(stored_lines)
    ours = victim.children()
    victim.kill()
    assert stored_lines() < 300
    _, errors = process.communicate(timeout=180)
    assert process.returncode == 0, errors
    assert answers() == answers("local")
    until(lambda: all(map(gone, ours)))


@pytest.mark.slow
def test_a_killed_command_leaves_nothing_running_on_the_workers(client):
    client.wait_for_workers(2)
    endless = write("runs: 2\nbudget: 1e13\nproblems: [g08]\nalgorithms: [edea]\n")
    process = start("run", endless, "--scheduler", client.scheduler.address)

    def computing():
        return [child for worker in dask_workers(client) for child in worker.children()]

    until(lambda: any(client.processing().values()) and computing())
    ours = computing()
    process.kill()
    process.communicate()
    assert ours
    until(lambda: all(map(gone, ours)))


def test_a_version_mismatch_is_refused(client, monkeypatch):
    ours = dask.software() | {"cebench": "0.0.1"}
    monkeypatch.setattr(dask, "software", lambda libraries: ours)
    outcome = command("run", write(SMALL), "--scheduler", client.scheduler.address)
    assert outcome.status == 2 and "version mismatch" in outcome.err and not stored_lines()


def test_an_unreachable_scheduler_is_named(monkeypatch):
    monkeypatch.setattr(dask, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unheard.getsockname()[1]}"
        outcome = command("run", write(SMALL), "--scheduler", address)
    assert outcome.status == 2 and f"cannot reach a Dask scheduler at {address}" in outcome.err


@pytest.mark.parametrize("change", ["algorithms=[pymoo-de]", "problems=[mine.py:problem]"])
def test_a_worker_with_another_version_of_an_imported_library_is_refused(client, monkeypatch, change):
    write("import cebench, pymoo\nproblem = cebench.Problem('p', [(0, 1)], sum)", "mine.py")
    real = environment.installed_version
    monkeypatch.setattr(environment, "installed_version", lambda name: "0.1" if name == "pymoo" else real(name))
    outcome = command("run", write(SMALL), "--set", change, "--scheduler", client.scheduler.address)
    assert outcome.status == 2 and f"has pymoo {real('pymoo')}, but this command has 0.1" in outcome.err
    assert not stored_lines()


@pytest.mark.slow
def test_a_lost_scheduler_gives_one_message_and_keeps_the_runs():
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    address = f"tcp://127.0.0.1:{port}"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    scheduler = psutil.Popen([sys.executable, "-m", "dask", "scheduler", "--port", str(port), *local])
    worker = psutil.Popen([sys.executable, "-m", "dask", "worker", address, "--no-nanny", "--nthreads", "1", *local])
    try:
        with Client(address, timeout=60, set_as_default=False) as client:
            client.wait_for_workers(1)
        process = start("run", write(SMALL), "--set", "runs=1e6", "--scheduler", address)
        until(stored_lines)
    finally:
        scheduler.kill()
    _, errors = process.communicate(timeout=120)
    worker.kill()
    assert process.returncode == 1 and "lost the Dask scheduler" in errors and "Traceback" not in errors


@needs_shell
@pytest.mark.slow
def test_workers_that_see_the_folder_keep_and_reuse_calls(client):
    write_simulator()
    for budget in (5, 8):
        outcome = command("run", "study.yaml", "--set", f"budget={budget}", "--scheduler", client.scheduler.address)
        assert outcome.status == 0 and "not kept" not in outcome.err
    assert len(logged()) == 8


def test_workers_that_do_not_see_the_folder_are_pointed_out(client):
    client.wait_for_workers(2)
    with pytest.warns(UserWarning, match="is not on 2 Dask workers, so the calls made there are not kept"):
        dask._warn_of_lost_calls([(Mock(calls="absent", lineage="kept"), [1])], client)

from pathlib import Path

from distributed import LocalCluster

from tests.conftest import answers, command, write
from tests.stand_ins import write_stand_in_files


def test_a_suites_data_travels_to_dask_workers_with_the_work(monkeypatch):
    """The worker's process would refuse the installed data, since only this one takes it for the organisers'."""
    write_stand_in_files("cec2010", Path("files"), monkeypatch)
    command("data", "cec2010", "--from", "files")
    write("runs: 1\nbudget: 500\nproblems: [cec2010-c06-d10]\nalgorithms: [edea]\n")
    command("run", "study.yaml", "--out", "local")
    addresses = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **addresses) as cluster:
        outcome = command("run", "study.yaml", "--scheduler", cluster.scheduler_address)
    assert outcome.status == 0 and answers() == answers("local"), outcome.err

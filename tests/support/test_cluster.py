import os
import signal
import socket
import subprocess
import time

import pytest
from distributed import Client, LocalCluster
from helpers import QDDSYM

import qddsym
from qddsym.support.workers import dask_workers


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path_factory.mktemp("dask"))}
    options |= {"scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"}, "silence_logs": 50}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster, Client(cluster) as connected:
        yield connected


def killing_a_worker(client):
    """A progress callback that kills one worker once part of the work is done, and the list of its victims."""
    client.wait_for_workers(2)
    victim, killed = min(client.run(os.getpid).values()), []

    def progress(stage, fraction):
        if fraction and not killed:
            os.kill(victim, signal.SIGKILL)
            killed.append(fraction)

    return progress, killed


def test_the_commands(client, cli):
    address = client.scheduler.address
    before = len(client.cluster.scheduler.transition_log)
    assert cli(f"order qdd:3,4 --method direct --scheduler {address} --json").orders == {"X": 3, "Y": 3, "Z": 4}
    assert len(client.cluster.scheduler.transition_log) > before
    assert len(cli(f"sweep qdd:1-2,1-2 --scheduler {address} --json").json["rows"]) == 4
    for request in ("--order 2 --search", "--need bath=2 --phase-step 60"):
        assert cli(f"design {request} --scheduler {address} --json").json == cli(f"design {request} --json").json


def test_a_sweep_survives_a_killed_worker(client):
    progress, killed = killing_a_worker(client)
    result = qddsym.sweep("qdd:1-10,1-10", "out", executor=client.get_executor(), progress=progress)
    assert killed[0] < 1 and len(result.rows) == 100
    assert all(qddsym.verify(f"out/{row['certificate']}") for row in result.rows)


def test_a_direct_proof_survives_a_killed_worker(client):
    progress, killed = killing_a_worker(client)
    result = qddsym.orders("qdd:9,10", method="direct", executor=client.get_executor(), progress=progress)
    assert killed[0] < 1
    assert result.certificate() == qddsym.orders("qdd:9,10", method="direct").certificate()


def test_no_scheduler(cli, monkeypatch):
    monkeypatch.setattr("qddsym.support.workers._CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        outcome = cli(f"sweep udd:1-2 --scheduler tcp://127.0.0.1:{silent.getsockname()[1]}")
    assert outcome.is_one_error("No Dask scheduler")


def test_a_cluster_with_no_workers_is_reported(cli, monkeypatch):
    monkeypatch.setattr("qddsym.support.workers._CONNECT_SECONDS", 1)
    quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None, scheduler_kwargs=quiet) as empty:
        assert cli(f"order xy4 --scheduler {empty.scheduler_address}").is_one_error("no workers")


def test_a_cluster_that_loses_its_workers_is_reported(monkeypatch, tmp_path):
    monkeypatch.setattr("qddsym.support.workers.LOST_SECONDS", 1)
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path), "silence_logs": 50}
    quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=1, scheduler_kwargs=quiet, **options) as cluster,
        dask_workers(cluster.scheduler_address) as executor,
    ):
        cluster.scale(0)
        with pytest.raises(qddsym.InputError, match="has had no workers"):
            executor.submit(time.sleep, 20).result(timeout=15)


def test_a_cluster_that_closes_gives_one_line(tmp_path):
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path), "silence_logs": 50}
    quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, scheduler_kwargs=quiet, **options) as cluster:
        line = ["sweep", "qdd:12-20,12-20", "--method", "direct", "--output", "grid"]
        process = subprocess.Popen([*QDDSYM, *line, "--scheduler", cluster.scheduler_address], stderr=subprocess.PIPE)
        while not cluster.scheduler.tasks and process.poll() is None:
            time.sleep(0.1)
    assert process.communicate(timeout=60)[1].decode().count("\n") == 1 and process.returncode == 2

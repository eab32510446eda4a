"""Runs on Dask clusters that the tests start on the loopback address, and then break."""

import os
import pickle
import pickletools
import signal
import subprocess
import sys
import time

import pytest
from support import ROOT

from adess_c import AdessError, ConfigError
from adess_c.link import LdpcCode, Link, PeakAwgn, Simulator, Uniform, simulate

distributed = pytest.importorskip("distributed")

LINK = Link(Uniform(192), LdpcCode("5/6", 576, iterations=5))
CHANNEL = PeakAwgn(21.5)  # a few frames in a hundred fail
LOCAL = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0", "silence_logs": 50}


def cluster(workers, **options):
    options = {"processes": False, "protocol": "tcp://", "threads_per_worker": 1} | LOCAL | options
    return distributed.LocalCluster(n_workers=workers, **options)


@pytest.fixture
def remote():
    """A scheduler and its worker in a process of their own, and the address."""
    code = (
        "import distributed, sys; "
        f"cluster = distributed.LocalCluster(n_workers=1, processes=False, protocol='tcp://', **{LOCAL}); "
        "print(cluster.scheduler_address, flush=True); sys.stdin.read()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", code], cwd=ROOT, text=True, **pipes) as process:
        yield process, process.stdout.readline().strip()
        process.kill()


def test_a_cluster_that_loses_a_worker_gives_the_local_counts():
    with cluster(2, processes=True) as local:

        def kill_a_worker_with_work(frames):
            if frames:
                busy = max(local.scheduler.workers.values(), key=lambda worker: len(worker.has_what))
                nanny = next(n for n in local.workers.values() if n.worker_address == busy.address)
                os.kill(nanny.pid, signal.SIGKILL)
                simulator.progress = None

        with Simulator(scheduler=local.scheduler_address, progress=kill_a_worker_with_work) as simulator:
            assert simulator.run(LINK, CHANNEL, 9000, seed=7) == simulate(LINK, CHANNEL, 9000, seed=7)
            assert simulator.progress is None


def test_a_cluster_without_workers_is_reported_and_then_waited_for(monkeypatch):
    with cluster(0) as local, Simulator(scheduler=local.scheduler_address) as simulator:
        told = []
        monkeypatch.setattr("warnings.warn", lambda text, *_, **__: (told.append(str(text)), local.scale(1)))
        assert simulator.run(LINK, CHANNEL, 500) == simulate(LINK, CHANNEL, 500)
    assert "has no workers; waiting 30 s" in told[0]


@pytest.mark.parametrize("workers", [0, 1])
def test_a_cluster_that_has_no_workers_or_loses_them_all_ends_the_run(workers):
    with (
        cluster(workers) as local,
        Simulator(
            scheduler=local.scheduler_address, progress=lambda n: n and local.scale(0), timeout=2
        ) as run,
        pytest.warns(UserWarning, match="has no workers"),
        pytest.raises(AdessError, match="had no workers for 2 s"),
    ):
        run.run(LINK, CHANNEL, 10**6)


def test_a_batch_that_fails_on_a_worker_and_a_link_that_cannot_be_sent_are_named():
    broken, local_only = Link(Uniform(256), "5/6"), Link(Uniform(256), "5/6")
    broken.code, local_only.hook = LdpcCode("1/2"), lambda: None
    with cluster(1) as local, Simulator(scheduler=local.scheduler_address) as simulator:
        with pytest.raises(AdessError, match=r"a batch failed on the cluster .*384"):
            simulator.run(broken, CHANNEL, 1)
        with pytest.raises(ConfigError, match="must pickle"):
            simulator.run(local_only, CHANNEL, 1)


def test_a_task_can_be_read_without_importing_the_package(monkeypatch):
    """Two threads of a new worker that import it at once can deadlock."""
    submit, names = distributed.Client.submit, []

    def record(client, *task, **options):
        names.extend(word for _, word, _ in pickletools.genops(pickle.dumps(task)) if isinstance(word, str))
        return submit(client, *task, **options)

    monkeypatch.setattr(distributed.Client, "submit", record)
    with cluster(1) as local, Simulator(scheduler=local.scheduler_address) as simulator:
        assert simulator.run(LINK, CHANNEL, 10) == simulate(LINK, CHANNEL, 10)
    assert "loads" in names and not [name for name in names if "adess_c" in name]


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGSTOP], ids=["killed", "frozen"])
def test_a_scheduler_lost_between_batches_is_an_error_that_keeps_the_counts(stop, remote, tmp_path):
    process, address = remote
    path, steps = tmp_path / "results.csv", []
    with Simulator(scheduler=address, results=path, timeout=2) as simulator:
        simulator.progress = lambda frames: frames and process.send_signal(stop)
        for _ in range(2):  # the second run finds it lost from the start
            with pytest.raises(AdessError, match=f"lost the Dask scheduler at {address}"):
                simulator.run(LINK, CHANNEL, 20_000)
    with Simulator(results=path, progress=steps.append) as simulator:
        assert simulator.run(LINK, CHANNEL, 20_000) == simulate(LINK, CHANNEL, 20_000)
    assert steps[0] >= 2048


def test_the_command_ends_with_one_line_if_the_scheduler_is_lost_during_a_batch(remote):
    process, address = remote
    line = "simulate --scheme uniform --code 1/2 --frames 1e9 --max-errors 1 --psnr 0,60 --json --timeout 4"
    command = [sys.executable, "-m", "adess_c", *line.split(), "--scheduler", address]
    with subprocess.Popen(
        command, cwd=ROOT, text=True, stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as run:
        assert '"frame_errors": 1,' in run.stdout.readline(), run.stderr.read()
        time.sleep(0.2)
        process.kill()
        error = run.communicate(timeout=60)[1]
    assert (run.returncode, error.count("\n")) == (1, 1), error
    assert "lost the Dask scheduler" in error


def test_a_blank_scheduler_address_is_refused(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ConfigError, match="must be an address"):
        Simulator(scheduler=" ")

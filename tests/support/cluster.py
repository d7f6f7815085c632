"""A Dask cluster of plain processes on loopback, started with the compose file's own commands."""

import os
import re
import shlex
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import yaml

from clew.loading.cluster.connection import connect
from graph.model.errors import ClewError

ROOT = Path(__file__).resolve().parents[2]
SERVICES = yaml.safe_load((ROOT / "docker/compose.yaml").read_text())["services"]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def until(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


class Processes:
    def __init__(self, folder):
        self.folder, self.port, self.workers = folder, free_port(), []
        self.address = f"tcp://127.0.0.1:{self.port}"
        self.scheduler = self._start("scheduler")
        until(self._listens)

    def add_worker(self, **variables):
        self.workers.append(self._start("worker", **variables))
        return self.workers[-1]

    def alive(self):
        return [worker for worker in self.workers if worker.poll() is None]

    def keep(self, count):
        """Replace dead workers, as Compose would, and wait for them."""
        for _ in range(count - len(self.alive())):
            self.add_worker()
        until(lambda: len(connect(self.address).threads()) == len(self.alive()))

    def held_files(self):
        """What loads have left on the workers that are alive."""
        homes = [self.folder / str(self.workers.index(worker)) for worker in self.alive()]
        return [path for home in homes for path in home.glob("*/worker-*/clew-*")]

    def stop(self):
        for process in (*self.workers, self.scheduler):
            process.kill()
            process.wait()

    def _listens(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def _start(self, service, **variables):
        command = re.sub(r"\$\{\w+:-(.*?)}", r"\1", SERVICES[service]["command"])
        command = command.replace("0.0.0.0", "127.0.0.1").replace("//scheduler:", "//127.0.0.1:")
        program, *arguments = shlex.split(command.replace("8786", str(self.port)))
        home = self.folder / (service if service == "scheduler" else str(len(self.workers)))
        home.mkdir()
        with (home / "log").open("w") as log:
            return subprocess.Popen(
                [sys.executable, "-m", program, *arguments],
                cwd=home,
                env=os.environ | {"TMPDIR": str(home), "PYTHONPATH": str(ROOT)} | variables,
                stdout=log,
                stderr=log,
            )


def kill_dask_worker(report):
    """In Tesseract's place: a scan that takes down the worker whose child is reading it."""
    os.kill(os.getppid(), signal.SIGKILL)
    time.sleep(60)


def lack_tesseract(report):
    raise ClewError("Could not fetch Tesseract.")


def never_answer(report):
    time.sleep(600)


def die_once(marker):
    """Kills the first worker that runs it."""
    if not marker.exists():
        marker.touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return "done"

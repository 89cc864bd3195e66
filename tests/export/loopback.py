"""A real Dask scheduler and workers, each a process of its own, on 127.0.0.1 alone."""

import json
import subprocess
import sys
import time
from pathlib import Path

from distributed import Client

_PRIVATE = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


class Loopback:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.workers: list[subprocess.Popen[bytes]] = []
        card = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", str(card))
        while not (card.exists() and card.read_text().rstrip().endswith("}")):
            assert self.scheduler.poll() is None, (folder / "dask.log").read_text()
            time.sleep(0.05)
        self.address: str = json.loads(card.read_text())["address"]

    def _start(self, *arguments: str) -> subprocess.Popen[bytes]:
        with (self._folder / "dask.log").open("ab") as log:
            command = [sys.executable, "-m", "dask", *arguments, *_PRIVATE]
            return subprocess.Popen(command, stdout=log, stderr=log, cwd=self._folder)

    def staff(self, count: int) -> None:
        """Starts workers until that many are alive. With no nanny, a killed one stays dead."""
        self.workers = [worker for worker in self.workers if worker.poll() is None]
        options = ("--no-nanny", "--nthreads", "2", "--local-directory", str(self._folder))
        while len(self.workers) < count:
            self.workers.append(self._start("worker", self.address, *options))
        with self.client() as client:
            client.wait_for_workers(count, timeout=60)

    def client(self) -> Client:
        return Client(self.address, set_as_default=False)

    def close(self) -> None:
        for process in (*self.workers, self.scheduler):
            process.kill()
            process.wait()

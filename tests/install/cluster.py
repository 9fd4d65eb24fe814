"""A Dask cluster on 127.0.0.1, whose workers are child processes that a test may end."""

from __future__ import annotations

import subprocess
import sys
import time
from typing import Callable

from distributed import Client, LocalCluster

HOST = "127.0.0.1"

# Only so that a broken run ends. No passing one comes near it.
PATIENCE_SECONDS = 300


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError("the cluster never reached the awaited state")
        time.sleep(0.01)


class Cluster:
    def __init__(self) -> None:
        self.scheduler = LocalCluster(
            n_workers=0,
            host=HOST,
            protocol="tcp://",
            dashboard_address=f"{HOST}:0",
            scheduler_kwargs={"dashboard": False},
        )
        self.address = self.scheduler.scheduler_address
        self.client = Client(self.address)
        self.processes: dict[str, subprocess.Popen[bytes]] = {}

    def start_worker(self, name: str) -> str:
        """Return the new worker's address."""
        process = self.processes[name] = subprocess.Popen([
            sys.executable, "-m", "distributed.cli.dask_worker", self.address, f"--name={name}",
            f"--host={HOST}", "--no-dashboard", f"--dashboard-address={HOST}:0",
            "--no-nanny", "--nthreads=1", "--local-directory=workers",
        ])
        wait_until(lambda: name in self.addresses() or process.poll() is not None)
        return self.addresses()[name]

    def kill_worker(self, name: str) -> None:
        process = self.processes.pop(name)
        process.kill()
        process.wait()

    def addresses(self) -> dict[str, str]:
        workers = self.client.scheduler_info()["workers"]
        return {worker["name"]: address for address, worker in workers.items()}

    def close(self) -> None:
        for name in list(self.processes):
            self.kill_worker(name)
        self.client.close()
        self.scheduler.close()

"""Measuring a program in a process of its own, and the two versions of fesolver that are measured."""

import io
import json
import os
import subprocess
import sys
import tarfile
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
RELEASED_COMMIT = "c1d56d7"
_JOBS = Path(__file__).with_name("jobs.py")


class Measured(NamedTuple):
    seconds: float
    megabytes: float  # peak
    output: str

    @property
    def printed(self):
        """The JSON on its last line."""
        return json.loads(self.output.splitlines()[-1])


@dataclass
class Version:
    """A folder that holds the package `fesolver`, and the settings with which it is run."""

    folder: Path
    environment: dict = field(default_factory=dict)

    def python(self, *arguments, threads=1):
        """With this version on its path, and not the current folder."""
        environment = os.environ | self.environment | {"PYTHONPATH": str(self.folder), "FESOLVER_THREADS": str(threads)}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
        command, start = [sys.executable, "-P", *map(str, arguments)], time.perf_counter()
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as process:
            output = process.stdout.read()
            _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise RuntimeError(f"{' '.join(command)} failed")
        peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return Measured(time.perf_counter() - start, peak / 1e6, output)

    def quickest(self, repeats, *arguments):
        return min((self.python(*arguments) for _ in range(repeats)), key=lambda run: run.seconds)

    def job(self, name, *arguments, threads=1):
        """One of those in jobs.py."""
        return self.python(_JOBS, name, *arguments, threads=threads)


def released_version(given, scratch):
    """From the folder that is `given`, or else unpacked from git's history. None if it is not at hand."""
    if given is not None:
        if not (given / "fesolver" / "__init__.py").is_file():
            raise SystemExit(f"{given} does not hold the package fesolver")
        return Version(given.absolute())
    try:
        command = ["git", "archive", RELEASED_COMMIT, "fesolver", "inputs"]
        archive = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return None
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(scratch / "released", filter="data")
    return Version(scratch / "released")

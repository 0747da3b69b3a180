"""What is timed within a process: `python jobs.py JOB ARGUMENT ...` prints one JSON line.

The released version runs this too, so it uses the public interface alone. A case is a TOML file, or its keys as JSON.
"""

import json
import sys
import tempfile
import time
from pathlib import Path

import fesolver


def runs(path, repeats):
    """The quickest of some runs, after one that loads the compiled code."""
    case = _case(path)
    fesolver.run(case)
    return min((_timed_run(case) for _ in range(int(repeats))), key=lambda run: run["seconds"])


def one_run(path, small_path):
    """A large case is run once, after a small one that loads the compiled code. Checking its keys is timed too."""
    fesolver.run(_case(small_path))
    start = time.perf_counter()
    case = _case(path)
    reading = time.perf_counter() - start
    found = _timed_run(case)
    return found | {"seconds": found["seconds"] + reading}


def writing(path, kind):
    """The first writing of a result, so with the imports that it needs."""
    result = fesolver.run(_case(path))
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        result.write(folder, report=kind == "report", vtk=kind == "vtk")
        seconds = time.perf_counter() - start
        files = Path(folder).glob("report.html" if kind == "report" else "vtk/**/*.*")
        return {"seconds": seconds, "megabytes": sum(file.stat().st_size for file in files) / 1e6}


def _case(path):
    if path.endswith(".json"):
        return fesolver.Case(**json.loads(Path(path).read_bytes()))
    return fesolver.load(path)


def _timed_run(case):
    start = time.perf_counter()
    summary = fesolver.run(case).summary
    seconds = time.perf_counter() - start
    return {"seconds": seconds, "stages": summary["timings_s"], "collapse_min": summary["collapse_time_min"]}


if __name__ == "__main__":
    job = {"runs": runs, "one_run": one_run, "writing": writing}[sys.argv[1]]
    print(json.dumps(job(*sys.argv[2:])))

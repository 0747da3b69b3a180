"""The parts of the benchmark. Each gives the rows of one table, its headings first."""

import json
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from validation.benchmarks.frames import frame_keys
from validation.benchmarks.process import ROOT, Version
from validation.checks import CASES
from validation.references.structure import heated_column

EXAMPLES = ("warehouse_column", "car_park", "protected_column", "beam_under_slab", "portal_frame", "roof_truss")
BAY = "car_park_bay"
MISSING = "not measured"
_PEERS = "validation.benchmarks."
# From the validation table.
_WEB_C = 821.7
_FAILURE_C = 581.3
_STAGES = ("flux", "heat", "structure", "fewer fires")
_RELEASED_SAMPLES = 100  # of the study, at most


@dataclass
class Bench:
    """What the parts share."""

    now: Version
    released: Version | None
    scratch: Path
    samples: int

    @cached_property
    def baseline(self):
        return self.now.quickest(3, "-m", _PEERS + "baseline")

    def of_both(self, measure):
        """Its result for the released version, or None if that is not at hand, and for this one."""
        return measure(self.released) if self.released else None, measure(self.now)

    def least_in_turns(self, measure, rounds):
        """The same for a time, taking turns, since a shared machine's speed drifts."""
        released, now = zip(*(self.of_both(measure) for _ in range(rounds)), strict=True)
        return min(released) if self.released else None, min(now)

    def saved(self, name, keys):
        path = self.scratch / f"{name}.json"
        path.write_text(json.dumps(keys), encoding="utf-8")
        return path


def _example(name):
    return ROOT / "inputs" / f"{name}.toml"


def _seconds(seconds):
    return MISSING if seconds is None else f"{seconds:.{3 if seconds < 1 else 2 if seconds < 10 else 0}f} s"


def _compared(released, now):
    """The cells under _COMPARED, from two times."""
    return [_seconds(released), _seconds(now), MISSING if released is None else f"{now / released:.2f}"]


_COMPARED = ["Released", "Now", "Now / released"]


def _stages(found):
    stages = [found["stages"].get(stage, 0.0) for stage in _STAGES]
    return ", ".join(f"{seconds:.2f}" for seconds in [*stages, found["seconds"] - sum(stages)])


_STAGES_HEADING = "Flux, heat, structure, fewer fires, the rest (s)"


def _against(value, reference):
    return f"{value:.1f} °C ({value - reference:+.1f})"


def compilation(bench):
    """It comes first, and the later parts use the code that it compiles."""

    def first_run(version):
        version.environment["NUMBA_CACHE_DIR"] = str(bench.scratch / "compiled")
        out = bench.scratch / f"first {version is bench.now}"
        return version.python("-m", "fesolver", "run", _example(EXAMPLES[0]), "--out", out).seconds

    return [["", *_COMPARED], [f"`fesolver run` of {EXAMPLES[0]}", *_compared(*bench.of_both(first_run))]]


def examples(bench):
    baseline = bench.baseline.seconds
    rows = [["Example", *_COMPARED, _STAGES_HEADING, f"Of the baseline's {baseline:.2f} s"]]
    for name in (*EXAMPLES, BAY):
        released = None
        if bench.released:
            # Today's bay has restraints, which the released version cannot read.
            path = bench.released.folder / "inputs" / f"{BAY}.toml" if name == BAY else _example(name)
            released = bench.released.job("runs", path, 1).printed["seconds"]
        now = bench.now.job("runs", _example(name), 3).printed
        rows.append([name, *_compared(released, now["seconds"]), _stages(now), f"{now['seconds'] / baseline:.2f}"])
    return rows


def column(bench):
    runs = [bench.now.python("-m", _PEERS + "opensees_column").printed for _ in range(3)]
    opensees = min(runs, key=lambda run: run["seconds"])
    rows = [["Program", "Time", "Times as fast as OpenSees", "Failure, and its error"]]
    rows.append(["OpenSees", _seconds(opensees["seconds"]), "1", _against(opensees["failure_C"], _FAILURE_C)])
    case = bench.saved("column", heated_column(3.4, 0.3).to_dict())
    both = bench.of_both(lambda version: version.job("runs", case, 7).printed)
    for name, found in zip(("fesolver, released", "fesolver, now"), both, strict=True):
        if found is None:
            rows.append([name, MISSING, "", ""])
            continue
        failure = _against(20 + 10 * found["collapse_min"], _FAILURE_C)
        rows.append([name, _seconds(found["seconds"]), f"{opensees['seconds'] / found['seconds']:.1f}", failure])
    return rows


def heat(bench):
    baseline, sections = bench.baseline.printed, 20
    calculix = bench.now.python("-m", _PEERS + "calculix").printed
    ours = bench.now.python("-m", _PEERS + "heat", 6.8, sections).printed
    rows = [["Program", "Time a section", "Times as fast as scikit-fem", "The web at 30 min, and its error"]]
    for name, seconds, found in (
        (f"scikit-fem, {baseline['nodes']} nodes", baseline["solve_s"], baseline),
        ("CalculiX, the same mesh", calculix["seconds"], calculix),
        (f"fesolver, {sections} sections of {ours['nodes']} nodes", ours["seconds"] / sections, ours),
    ):
        gain = f"{baseline['solve_s'] / seconds:,.1f}"
        rows.append([name, f"{1e3 * seconds:,.1f} ms", gain, _against(found["web_C_at_30_min"], _WEB_C)])
    return rows


def frames(bench):
    small = bench.saved("small frame", frame_keys(40) | {"duration_min": 1})
    rows = [["Elements", "Version", "Time", _STAGES_HEADING, "Peak memory"]]
    for elements, name, version in (
        (1000, "released", bench.released),
        (1000, "now", bench.now),
        (10_000, "now", bench.now),
    ):
        if version is None:
            rows.append([f"{elements:,}", name, MISSING, "", ""])
            continue
        run = version.job("one_run", bench.saved("frame", frame_keys(elements)), small)
        found = run.printed
        rows.append([f"{elements:,}", name, _seconds(found["seconds"]), _stages(found), f"{run.megabytes:,.0f} MB"])
    return rows


def start_up(bench):
    case = CASES / "column.toml"

    def command(version):
        flags = ["--out", bench.scratch / f"start-up {version is bench.now}", "--no-report", "--no-vtk"]
        if version is bench.now:  # the released version finds a reserve only when it is asked to
            flags.append("--no-reserve")
        return version.python("-m", "fesolver", "run", case, *flags).seconds

    solutions = bench.least_in_turns(lambda version: version.job("runs", case, 3).printed["seconds"], 3)
    pairs = zip(bench.least_in_turns(command, 8), solutions, strict=True)
    beyond = [whole and whole - solution for whole, solution in pairs]
    helping = bench.least_in_turns(lambda version: version.python("-m", "fesolver", "--help").seconds, 5)
    importing = bench.least_in_turns(lambda version: version.python("-c", "import fesolver").seconds, 5)
    return [
        ["", *_COMPARED],
        ["`fesolver run`, beyond the solution", *_compared(*beyond)],
        ["`fesolver --help`", *_compared(*helping)],
        ['`python -c "import fesolver"`', *_compared(*importing)],
    ]


def output(bench):
    def quickest(version, name, kind):
        runs = [version.job("writing", _example(name), kind).printed for _ in range(3)]
        return min(runs, key=lambda run: run["seconds"])

    rows = [["Example", "Files", *_COMPARED, "Size now"]]
    for name in ("warehouse_column", "portal_frame"):
        for kind, files in (("report", "The report"), ("vtk", "ParaView")):
            released = bench.released and quickest(bench.released, name, kind)["seconds"]
            now = quickest(bench.now, name, kind)
            rows.append([name, files, *_compared(released, now["seconds"]), f"{now['megabytes']:.2f} MB"])
    return rows


def threads(bench):
    # In turns, since a shared machine's speed drifts.
    seconds = [bench.now.job("runs", _example(BAY), 2, threads=count).printed["seconds"] for count in 3 * (1, 2)]
    one, two = min(seconds[0::2]), min(seconds[1::2])
    return [["Example", "One thread", "Two", "Times as fast"], [BAY, _seconds(one), _seconds(two), f"{one / two:.2f}"]]


def study(bench):
    workers, text = 2, _example("study_odds").read_text(encoding="utf-8")
    text = text.replace('"warehouse_column.toml"', json.dumps(str(_example("warehouse_column"))))
    rows = [["Version", "Samples", "The whole command", "A sample and core", "Of the baseline"]]
    fewer = min(bench.samples, _RELEASED_SAMPLES)
    for name, version, samples in (("released", bench.released, fewer), ("now", bench.now, bench.samples)):
        if version is None:
            rows.append([name, "", MISSING, "", ""])
            continue
        file = bench.scratch / "study.toml"
        file.write_text(re.sub(r"samples = \d+", f"samples = {samples}", text), encoding="utf-8")
        version.job("runs", _example("warehouse_column"), 1)  # compiles, if that is still to do
        flags = ["--out", bench.scratch / f"study {name}", "--workers", workers, "--no-report"]
        seconds = version.python("-m", "fesolver", "study", file, *flags).seconds
        each = workers * seconds / samples
        rows.append([name, f"{samples:,}", _seconds(seconds), _seconds(each), f"{each / bench.baseline.seconds:.3f}"])
    return rows


# In the order of the page.
PARTS = {
    "examples": ("The examples", examples),
    "study": ("A study of the warehouse column", study),
    "column": ("A uniformly heated column", column),
    "heat": ("Heat alone", heat),
    "frames": ("Large frames", frames),
    "threads": ("Two threads", threads),
    "start-up": ("Start-up", start_up),
    "output": ("The report and the ParaView files", output),
    "compilation": ("The first run, which compiles", compilation),
}

"""Measure speed beside the released version and the peers: `python -m validation.benchmarks [--write] [PART ...]`."""

import argparse
import tempfile
from pathlib import Path

from validation.benchmarks.page import table, write_part
from validation.benchmarks.parts import MISSING, PARTS, Bench
from validation.benchmarks.process import RELEASED_COMMIT, ROOT, Version, released_version

parser = argparse.ArgumentParser(prog="python -m validation.benchmarks", description="Measure the speed.")
parser.add_argument("parts", nargs="*", help=f"measure only these, of: {' '.join(PARTS)}")
parser.add_argument("--samples", type=int, default=1000, help="of the study")
parser.add_argument("--released", type=Path, help=f"a folder with commit {RELEASED_COMMIT} [default: from git]")
parser.add_argument("--write", action="store_true", help="rewrite these parts' figures in docs/speed.md")
options = parser.parse_args()
if set(options.parts) - set(PARTS):
    parser.error(f"the parts are {', '.join(PARTS)}")

with tempfile.TemporaryDirectory() as folder:
    released = released_version(options.released, Path(folder))
    if released is None:
        print(f'The released version is not at hand, so its figures are "{MISSING}".')
        print(f"git has no commit {RELEASED_COMMIT} here: fetch the whole history, or give --released FOLDER.")
    bench = Bench(Version(ROOT), released, Path(folder), options.samples)
    for name in sorted(options.parts or PARTS, key=lambda name: name != "compilation"):
        heading, measure = PARTS[name]
        figures = table(measure(bench))
        print(f"\n{heading}\n\n{figures}", flush=True)
        if options.write:
            write_part(heading, figures, [heading for heading, _ in PARTS.values()])

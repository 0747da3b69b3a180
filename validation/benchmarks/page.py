"""The figures of docs/speed.md."""

import os
import platform
import re
from pathlib import Path

from validation.page import DOCS

_FIGURES = "## Figures"


def table(rows):
    headings, *body = ["| " + " | ".join(row) + " |" for row in rows]
    return "\n".join([headings, "|" + "---|" * len(rows[0]), *body])


def write_part(heading, figures, headings):
    """Replace one table. Of the others, those under `headings` are kept, in that order."""
    page = DOCS / "speed.md"
    method, _, written = page.read_text(encoding="utf-8").partition(_FIGURES)
    parts = {}
    for part in written.split("\n### ")[1:]:
        name, _, text = part.partition("\n")
        parts[name] = text.strip()
    parts[heading] = figures
    machine = f"Measured on {os.cpu_count()} cores of an {_processor()}, with Python {platform.python_version()}."
    tables = [f"### {name}\n\n{parts[name]}" for name in headings if name in parts]
    page.write_text(method + "\n\n".join([_FIGURES, machine, *tables]) + "\n", encoding="utf-8")


def _processor():
    about = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", about.read_text()) if about.exists() else None
    return found[1] if found else platform.processor()

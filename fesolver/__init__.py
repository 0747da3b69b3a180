"""Steel structures in fire: localised-fire radiation, 2D heat transfer and fibre beam-columns, to collapse."""

from importlib import import_module

from fesolver.version import __version__

TYPE_CHECKING = False  # type checkers take it as true, and `typing` is slow to import
if TYPE_CHECKING:
    from fesolver.case.api import Case, load
    from fesolver.comparison.api import Comparison, compare
    from fesolver.errors import InputError, SolverError
    from fesolver.floors.api import Floor, FloorResult, load_floor, run_floor
    from fesolver.results.api import Result, load_result, run
    from fesolver.results.render.api import render
    from fesolver.safir.api import run_safir
    from fesolver.simplified.api import SimplifiedResult, run_simplified
    from fesolver.simplified.nomogram import Nomogram, nomogram
    from fesolver.studies.api import Study, StudyResult, load_study, run_study

__all__ = [
    "Case",
    "Comparison",
    "Floor",
    "FloorResult",
    "InputError",
    "Nomogram",
    "Result",
    "SimplifiedResult",
    "SolverError",
    "Study",
    "StudyResult",
    "__version__",
    "compare",
    "load",
    "load_floor",
    "load_result",
    "load_study",
    "nomogram",
    "render",
    "run",
    "run_floor",
    "run_safir",
    "run_simplified",
    "run_study",
]

# Imported on first use, so that `fesolver --help` need not wait for the compiler.
_NAMES = {
    "errors": ("InputError", "SolverError"),
    "case.api": ("Case", "load"),
    "results.api": ("Result", "run", "load_result"),
    "results.render.api": ("render",),
    "simplified.api": ("SimplifiedResult", "run_simplified"),
    "comparison.api": ("Comparison", "compare"),
    "simplified.nomogram": ("Nomogram", "nomogram"),
    "floors.api": ("Floor", "FloorResult", "load_floor", "run_floor"),
    "studies.api": ("Study", "StudyResult", "load_study", "run_study"),
    "safir.api": ("run_safir",),
}
_MODULES = {name: module for module, names in _NAMES.items() for name in names}


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module 'fesolver' has no attribute '{name}'")
    return getattr(import_module(f"fesolver.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__

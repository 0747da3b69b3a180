"""Settings that shorten the start and the end of a process that is fesolver's own: the command's, or a study's worker.

The library makes none of them, since it is a guest in its caller's process.
"""

import atexit
import gc
import os
import sys
from importlib.util import LazyLoader, find_spec, module_from_spec

_ALLOCATIONS_BETWEEN_COLLECTIONS = 400_000  # of objects that stay alive; the imports of a run make fewer
# scipy reads every attribute of numpy as it starts, which imports these too. No run uses them.
_UNUSED_PARTS_OF_NUMPY = ("f2py", "testing")


def spare_the_collector() -> None:
    """Much of start-up and exit is the garbage collector walking through imported modules."""
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)


def import_numpy_lightly() -> None:
    """To be called before anything else imports it."""
    if "numpy" in sys.modules:
        return
    # No matrix is large enough to gain from BLAS's threads. They are slow to start, and compete with the solver's own.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    import numpy

    for part in _UNUSED_PARTS_OF_NUMPY:
        spec = find_spec(f"numpy.{part}")
        if spec is None or spec.loader is None or spec.name in sys.modules:
            continue
        spec.loader = LazyLoader(spec.loader)
        module = sys.modules[spec.name] = module_from_spec(spec)
        spec.loader.exec_module(module)
        setattr(numpy, part, module)

"""The decorators that compile a kernel, and the cache that keeps it."""

import hashlib
import logging
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding as llvm
from numba.core import caching, event
from numba.core.runtime import rtsys

Function = TypeVar("Function", bound=Callable[..., Any])

_log = logging.getLogger(__name__)

_PACKAGE = Path(__file__).parent.parent
# Sums may be reordered, so that they vectorise; NaN and infinity keep their meaning.
_OPTIONS = {"fastmath": {"reassoc", "contract", "nsz", "arcp"}, "error_model": "numpy", "no_cfunc_wrapper": True}
_IMPORT = re.compile(r"^from (fesolver[\w.]*) import (\([^)]*\)|.*)", flags=re.MULTILINE)
_NAME_LENGTH = 16  # characters of a kernel's name in the cache
_LONGEST_FILE_NAME = _NAME_LENGTH + len(".10.nbc.tmp.") + 16  # characters, while numba is writing the file


def kernel(function: Function) -> Function:
    """Compile on first use, release the interpreter lock, and cache wherever that is possible."""
    compiled = numba.njit(function, nogil=True, **_OPTIONS)
    if _cache_folder() is not None:
        compiled._cache = _KernelCache(function)  # what `cache=True` does, but with our own cache
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """A part of a kernel, merged into its callers. It cannot be called from Python."""
    return cast(Function, numba.njit(function, forceinline=True, no_cpython_wrapper=True, **_OPTIONS))


def subroutine(function: Function) -> Function:
    """A part of a kernel that is too large to merge into each caller. It cannot be called from Python."""
    return cast(Function, numba.njit(function, no_cpython_wrapper=True, **_OPTIONS))


def pasted(function: Function) -> Function:
    """A large part of a kernel with one caller, compiled only there. A subroutine's parts are compiled once more."""
    return cast(Function, numba.njit(function, inline="always", **_OPTIONS))


def announcing_compilation() -> AbstractContextManager[object]:
    """A context that logs one warning if any kernel has to be compiled within it."""
    return cast(AbstractContextManager[object], event.install_listener("numba:compile", _Announcer()))


class _Announcer(event.Listener):  # type: ignore[misc]
    has_announced = False

    def on_start(self, _: object) -> None:
        if self.has_announced:
            return
        self.has_announced = True
        kept = "only the first run does" if _cache_folder() else "set NUMBA_CACHE_DIR to a writable folder to keep it"
        _log.warning("Compiling the solver for this machine. This takes a minute or two; %s.", kept)

    def on_end(self, _: object) -> None:
        """Only the start is of interest."""


class _KernelFiles(caching.CompileResultCacheImpl):  # type: ignore[misc]
    """Tells numba where a kernel is kept, and under which name. It stands in for numba's "locator" too.

    numba's own names add some 150 characters to a path, of the 260 that Windows allows. Nor does numba notice an edit
    to a file that the kernel's file imports. So the name is a short digest of all that the compiled code depends on.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._py_file = function.__code__.co_filename
        self._lineno = function.__code__.co_firstlineno
        self._locator = self
        versions = sys.implementation.cache_tag, numba.__version__
        identity = self._py_file, function.__qualname__, versions, _source_digest(function.__module__)
        self._filename_base = _digest(ascii(identity))[:_NAME_LENGTH]

    def rebuild(self, context: Any, payload: Any) -> Any:
        """Half of the time of loading would go into the bitcode, which only a caller that is being compiled needs."""
        match payload:
            case ((name, "object", (machine_code, bitcode)), descriptor, *rest):
                # numba looks the entry point up in the machine code, once the bitcode has told it that there is one.
                entry_alone = llvm.parse_assembly(
                    f'define void @"{descriptor.llvm_cpython_wrapper_name}"() {{ret void}}'
                )
                library = name, "object", (machine_code, entry_alone.as_bitcode())
                loaded = super().rebuild(context, (library, descriptor, *rest))
                loaded.library._get_module_for_linking = cache(lambda: llvm.parse_bitcode(bitcode))
                return loaded
        return super().rebuild(context, payload)

    def get_cache_path(self) -> str:
        return str(_cache_folder())

    def ensure_cache_path(self) -> None:
        Path(self.get_cache_path()).mkdir(parents=True, exist_ok=True)

    def get_source_stamp(self) -> str:
        return self._filename_base


class _KernelCache(caching.FunctionCache):  # type: ignore[misc]
    """A file that is locked, damaged or cannot be written costs a compilation, and never the run."""

    _impl_class = _KernelFiles

    def load_overload(self, signature: object, context: object) -> object:
        # numba's own method first prepares all of the compiler, which takes longer than loading every kernel. Code that
        # is already compiled needs only the runtime that allocates its arrays.
        rtsys.initialize(context)
        try:
            return self._load_overload(signature, context)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: object, compiled: object) -> None:
        with suppress(OSError):
            super().save_overload(signature, compiled)


@cache
def _source_digest(module: str) -> str:
    """Of a module's source, and of every module that it reaches by top-level `from fesolver… import` lines."""
    source = _path_of(module).with_suffix(".py").read_text(encoding="utf-8")
    parts = [source]
    for origin, names in _IMPORT.findall(source):
        if not _is_package(origin):
            parts.append(_source_digest(origin))
            continue
        for name in re.findall(r"\w+", names):
            if _path_of(f"{origin}.{name}").with_suffix(".py").is_file():
                parts.append(_source_digest(f"{origin}.{name}"))
    return _digest("".join(parts))


@cache
def _is_package(module: str) -> bool:
    return _path_of(module).is_dir()


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _path_of(module: str) -> Path:
    return _PACKAGE.parent.joinpath(*module.split("."))


@cache
def _cache_folder() -> Path | None:
    """The first candidate that takes a file with the longest name that will be written."""
    for folder in _cache_candidates():
        # Not tempfile: on Windows it takes a denial for a clash of names, and tries again for hours.
        trial = folder / os.urandom(8).hex().ljust(_LONGEST_FILE_NAME, "0")
        try:
            folder.mkdir(parents=True, exist_ok=True)
            trial.write_bytes(b"")
        except OSError:
            continue
        with suppress(OSError):  # a virus scanner may be holding it
            trial.unlink()
        return folder
    return None


def _cache_candidates() -> Iterator[Path]:
    if numba.config.CACHE_DIR:
        yield Path(numba.config.CACHE_DIR, "fesolver").absolute()
    yield _PACKAGE / "__pycache__" / "kernels"
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    if user_cache:
        yield Path(user_cache, "fesolver")
    elif "HOME" in os.environ:
        yield Path(os.environ["HOME"], ".cache", "fesolver")

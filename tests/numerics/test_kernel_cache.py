"""The cache of compiled kernels, on a small package of its own. Windows is imitated."""

import builtins
import errno
import importlib
import io
import sys
import tempfile

import numba
import pytest

from fesolver.numerics import compiled

KERNEL = """
from fesolver.numerics.compiled import kernel
from fesolver.trial_constants import (
    FACTOR,
)

@kernel
def a_kernel_with_a_rather_long_name(x):
    return FACTOR * x
"""


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Imports the kernel as a new process would, and gives twice its factor and whether it came from the cache."""
    package = tmp_path / "fesolver"
    (package / "numerics").mkdir(parents=True)
    (package / "numerics" / "compiled.py").write_text("")
    (package / "trial_kernel.py").write_text(KERNEL)
    monkeypatch.setattr(compiled, "_PACKAGE", package)
    monkeypatch.setattr(sys.modules["fesolver"], "__path__", [str(package), *sys.modules["fesolver"].__path__])
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path / "L"))
    monkeypatch.delattr(tempfile, "TemporaryFile")  # on Windows it would try for hours in a denied folder

    def forget():
        compiled._cache_folder.cache_clear()
        compiled._source_digest.cache_clear()
        sys.modules.pop("fesolver.trial_kernel", None)
        sys.modules.pop("fesolver.trial_constants", None)

    def started(factor=3):
        forget()
        (package / "trial_constants.py").write_text(f"FACTOR = {factor}")
        importlib.invalidate_caches()
        function = importlib.import_module("fesolver.trial_kernel").a_kernel_with_a_rather_long_name
        return function(2), bool(function.stats.cache_hits)

    yield started
    forget()


def refuse_to_write(monkeypatch, is_refused, number):
    real_open = io.open

    def guarded(file, mode="r", *arguments, **options):
        if "w" in mode and is_refused(str(file)):
            raise OSError(number, "refused", str(file))
        return real_open(file, mode, *arguments, **options)

    monkeypatch.setattr(builtins, "open", guarded)
    monkeypatch.setattr(io, "open", guarded)


def test_a_kernel_is_kept_until_a_file_that_it_imports_changes(start):
    assert [start(3), start(3), start(4)] == [(6, False), (6, True), (8, False)]


@pytest.mark.parametrize(("room", "kept_in"), [(65, "fesolver"), (60, "L")])
def test_the_cache_needs_65_characters_of_a_path_or_goes_to_the_users_folder(
    start, tmp_path, monkeypatch, room, kept_in
):
    longest = len(str(tmp_path / "fesolver")) + room
    refuse_to_write(monkeypatch, lambda path: len(path) > longest, errno.ENOENT)
    assert [start(), start()] == [(6, False), (6, True)]
    assert [path.relative_to(tmp_path).parts[0] for path in tmp_path.rglob("*.nbc")] == [kept_in]


def test_a_full_disk_costs_only_the_compilation(start, monkeypatch):
    refuse_to_write(monkeypatch, lambda path: ".nbc" in path, errno.ENOSPC)
    assert [start(), start()] == [(6, False), (6, False)]


@pytest.mark.parametrize("damaged", ["*.nbi", "*.nbc"])
def test_a_damaged_file_is_replaced(start, tmp_path, damaged):
    start()
    (file,) = tmp_path.rglob(damaged)
    file.write_bytes(file.read_bytes()[:30])
    assert [start(), start()] == [(6, False), (6, True)]


def test_a_kernel_that_was_loaded_can_be_called_by_one_that_is_compiled(start):
    assert [start(), start()] == [(6, False), (6, True)]
    loaded = sys.modules["fesolver.trial_kernel"].a_kernel_with_a_rather_long_name
    assert numba.njit(lambda x: loaded(x) + 1)(5) == 16
    assert len(loaded.overloads) == 1


def test_loading_a_kernel_does_not_prepare_the_compiler(start, monkeypatch):
    start()
    monkeypatch.delattr(numba.core.base.BaseContext, "refresh")
    assert start() == (6, True)

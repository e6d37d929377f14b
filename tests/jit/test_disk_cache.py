"""Whatever is wrong with the cache costs only a compile."""

import os
import subprocess
import sys
from pathlib import Path

import numba
import pytest

from cebench.jit.decorators import kept_cfunc
from cebench.jit.disk_cache import DiskCache


@pytest.fixture(autouse=True)
def _own_folder(monkeypatch):
    monkeypatch.setenv("CEBENCH_CACHE", "cache")


def twice(x):
    return 2 * x


def loaded(source="source"):
    """Whether the function came from the disk. It must work either way."""
    function = kept_cfunc(twice, "float64(float64)", source)
    assert function.ctypes(4) == 8
    return bool(function.cache_hits)


def kept():
    return [path for path in Path("cache").iterdir() if path.suffix != ".lock"]


def test_code_is_kept_until_its_source_changes():
    assert [loaded(), loaded(), loaded("edited")] == [False, True, False]


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:200], lambda data: data[:900] + bytes(200) + data[1100:]]
)
def test_a_damaged_file_is_compiled_again_and_replaced(damage):
    loaded()
    (file,) = kept()
    file.write_bytes(damage(file.read_bytes()))
    assert [loaded(), loaded()] == [False, True]


def test_a_full_disk_leaves_nothing_behind(monkeypatch):
    def full(path, data):
        path.touch()
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full)
    assert [loaded(), loaded()] == [False, False] and not kept()


def test_a_folder_that_cannot_be_made_is_done_without():
    Path("cache").touch()
    assert not loaded()


def test_the_cpus_features_are_in_the_name_but_its_model_is_not():
    def file(*cpu):
        return DiskCache("f", "source")._file(numba.float64, type("Codegen", (), {"magic_tuple": lambda: cpu}))

    assert file("x86", "znver4", "+avx2") == file("x86", "generic", "+avx2") != file("x86", "znver4", "-avx2")


def test_disabling_the_compiler_is_refused_by_name():
    words, environment = [sys.executable, "-m", "cebench", "run", "edea"], os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run(words, env=environment, capture_output=True, text=True)
    assert done.returncode == 2 and "NUMBA_DISABLE_JIT" in done.stderr and "Traceback" not in done.stderr

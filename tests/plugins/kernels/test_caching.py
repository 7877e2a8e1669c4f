"""The cache of compiled kernels, with a small package that is imported afresh as a new process would."""

import importlib
import os
import runpy
import shutil
import subprocess
import sys
import tempfile
from unittest.mock import MagicMock

import pytest

from vcms_plugins.numerics import kernels
from vcms_plugins.numerics.kernels import caching, sources
from vcms_plugins.numerics.kernels.compiling import pause_while_compiling

COMPILING = "from vcms_plugins.numerics.kernels.compiling import entry, kernel\n"
MODULES = {
    "__init__": "",
    "rates": "RATE = 2\n",
    "shared": COMPILING + "from toy.rates import RATE\n@kernel\ndef scale(x): return RATE * x\n",
    "caller": COMPILING + "from toy.shared import scale\n@entry\ndef run(x): return scale(x)\n",
    "other": COMPILING + "@entry\ndef run(x): return x + 1\n",
    "builder": COMPILING + "def build(step):\n    def run(x): return step(x)\n    return entry(run)\n",
    "built": "from toy import builder, shared\nrun = builder.build(shared.scale)\n",
}


@pytest.fixture
def toy(tmp_path, monkeypatch):
    folder = tmp_path / "toy"
    folder.mkdir()
    for name, source in MODULES.items():
        (folder / f"{name}.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("VCMS_CACHE_DIR", str(tmp_path / "cache"))
    return folder


def run(module):
    """Gives the entry's answer for 10, and the notice about compiling if there was one."""
    for name in [name for name in sys.modules if name.partition(".")[0] == "toy"]:
        del sys.modules[name]
    sources._read_module.cache_clear()
    job = MagicMock()
    job.pause.return_value.__exit__.return_value = False
    with pause_while_compiling(job):
        answer = importlib.import_module(f"toy.{module}").run(10)
    return answer, job.pause.call_args.args[0] if job.pause.called else ""


@pytest.mark.parametrize("module", ["caller", "built"])
def test_an_edit_compiles_again_only_the_entries_that_depend_on_it(toy, module):
    assert "This happens once" in run(module)[1]
    assert "This happens once" in run("other")[1]
    assert run(module) == (20, "")
    (toy / "rates.py").write_text("RATE = 3\n")
    assert run(module)[0] == 30
    assert run("other") == (11, "")


def test_kernels_shipped_for_another_processor_serve_wherever_the_program_is_put(toy, tmp_path, monkeypatch):
    elsewhere = tmp_path / "build"
    shutil.copytree(toy, elsewhere / "toy", copy_function=shutil.copyfile)
    settings = {"NUMBA_CPU_NAME": "generic", "VCMS_CACHE_DIR": str(elsewhere)}
    command = [sys.executable, "-c", "import toy.caller; toy.caller.run(1)"]
    subprocess.run(command, cwd=elsewhere, env=os.environ | settings, check=True)
    monkeypatch.setattr(caching, "SHIPPED", elsewhere / "kernels")
    assert run("caller") == (20, "")
    assert not (tmp_path / "cache").exists()

    (shipped,) = caching.SHIPPED.rglob("*.kernel")
    damaged = flip_a_byte(shipped.read_bytes())
    shipped.write_bytes(damaged)
    assert run("caller")[1].startswith("Compiling")
    assert run("caller") == (20, "")
    assert shipped.read_bytes() == damaged


def flip_a_byte(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 0xFF]) + content[middle + 1 :]


def test_a_damaged_file_is_compiled_again_and_replaced(toy):
    run("other")
    for damage in (lambda content: content[: len(content) // 2], lambda content: b"", flip_a_byte):
        (path,) = (toy.parent / "cache").rglob("*.kernel")
        path.write_bytes(damage(path.read_bytes()))
        answer, notice = run("other")
        assert answer == 11
        assert notice.startswith("Compiling")
        assert run("other") == (11, "")


def test_an_unwritable_cache_says_so_and_leaves_nothing_behind(toy, tmp_path, monkeypatch):
    (tmp_path / "cache").write_text("A file is in the way.")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    before = set(tmp_path.rglob("*"))
    answer, notice = run("other")
    assert answer == 11
    assert "once" not in notice
    assert "VCMS_CACHE_DIR" in notice
    assert str(tmp_path / "cache") in notice
    assert set(tmp_path.rglob("*")) == before


@pytest.mark.parametrize("platform", ["win32", "linux"])
def test_the_visual_cpp_runtime_is_named_on_windows_only(monkeypatch, platform):
    with monkeypatch.context() as patch, pytest.raises(ImportError) as raised:
        patch.setitem(sys.modules, "numba", None)
        patch.setattr(sys, "platform", platform)
        runpy.run_path(kernels.__file__)
    assert ("Visual C++" in str(raised.value)) == (platform == "win32")

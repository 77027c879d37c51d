"""The cache of compiled kernels follows all that a kernel uses, and nothing else."""

import sys
from importlib import import_module

import pytest

from shigen.numerics import compiled

FILES = {
    "k_constants": "import numpy as np\nSD = 2.0\nWEIGHTS = np.array([3.0])\nBASE = 5.0\nOTHER = 7",
    "k_formulas": f"""from {compiled.__name__} import formula
import k_constants
@formula
def shifted(x): return x + k_constants.BASE""",
    "k_kernels": f"""from {compiled.__name__} import kernel
from k_constants import SD, WEIGHTS
from k_formulas import shifted
@kernel
def scaled(x): return SD * WEIGHTS[0] * shifted(x)""",
}


@pytest.mark.slow
def test_a_kernel_is_compiled_again_just_when_what_it_uses_changes(tmp_path, monkeypatch):
    def run():
        """Return the kernel's value as a new process would, and whether it came from the cache."""
        kernel = import_module("k_kernels").scaled
        value = kernel(1.0)
        for name in FILES:
            del sys.modules[name]
        return value, bool(kernel.stats.cache_hits)

    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(compiled, "user_cache_path", lambda _: tmp_path / "cache")
    for name, code in FILES.items():
        (tmp_path / f"{name}.py").write_text(code)
    assert run() == (36, False)
    for name, old, new, expected in [
        ("k_constants", "OTHER = 7", "OTHER = 8", (36, True)),
        ("k_kernels", "@kernel", "# Moved down a line.\n@kernel", (36, True)),
        ("k_constants", "SD = 2.0", "SD = 1.0", (18, False)),
        ("k_constants", "[3.0]", "[4.0]", (24, False)),
        ("k_constants", "BASE = 5.0", "BASE = 6.0", (28, False)),
        ("k_formulas", "x + k", "x - k", (-20, False)),
    ]:
        path = tmp_path / f"{name}.py"
        path.write_text(path.read_text().replace(old, new))
        assert run() == expected, new

"""A worker's memory does not add up over the stocks that it builds."""

import subprocess
import sys

import pytest

# In a process of its own, as room that other tests have freed would hide any growth.
GROWTH = """
from pathlib import Path
import psutil
from shigen.document.pdf import run_typst
from shigen.pipeline.worker import _free_memory

def growth(between):
    sizes = []
    for n in range(7):
        run_typst(f"#table(columns: 10, ..range({n}, {n} + 1000).map(str))", Path(), "")
        between()
        sizes.append(psutil.Process().memory_info().rss)
    return sizes[-1] - sizes[2]

print(growth(_free_memory), growth(lambda: None))
"""


@pytest.mark.slow
def test_typst_keeps_no_layouts_of_earlier_stocks():
    said = subprocess.run([sys.executable, "-c", GROWTH], capture_output=True, check=True)
    freed, kept = map(int, said.stdout.split())
    assert freed < kept / 4

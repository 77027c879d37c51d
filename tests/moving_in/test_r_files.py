"""Files that R wrote (tools/save_r_workspaces.R), and damaged ones."""

import gzip
import lzma
import random
import struct
from contextlib import suppress

import pytest
from numpy.testing import assert_allclose

from shigen.errors import InputError
from shigen.sections.vpa.frasyr import carrying, refit
from shigen.stock import limits
from shigen.stock.r_files.carrying import carry_over
from shigen.stock.r_files.reading import read_objects
from tests.moving_in.saved import HERE, TABLES, read
from tests.support import REFERENCE

RDS = gzip.decompress((HERE / "res_vpa.rds").read_bytes())
WORKSPACE = lzma.decompress((HERE / "workspace.RData").read_bytes())


def words(*values):
    return struct.pack(f">{len(values)}i", *values)


def rds(body):
    return b"X\n" + words(2, 0, 0) + body


@pytest.mark.parametrize(
    "name", ["res_vpa.rda", "res_vpa.rds", "workspace.RData", "workspace_2.rda"]
)
def test_each_format_gives_the_tables_that_were_saved(name):
    saved = read_objects(HERE / name)["res_vpa"]
    for table in TABLES:
        ours, theirs = saved["input"]["dat"][table].table(), read(REFERENCE / f"data/{table}.csv")
        assert_allclose(ours, theirs, rtol=1e-9)
        assert list(ours.columns) == list(theirs.columns)
    assert ours.index[0] == ("加入量調査" if "workspace" in name else "age0_numbers")
    assert saved["input"]["b.fix"].plain() == [1, 1, 1, 1, None]
    assert saved["input"]["fc.year"].texts() == ["2017", "2018", "2019"]
    assert saved["hessian"].table().to_numpy().sum() == pytest.approx(61.50497747)


def test_text_from_a_japanese_windows_is_read(tmp_path):
    text = "産卵量".encode("cp932")
    (tmp_path / "a.rds").write_bytes(rds(words(16, 1, 9, len(text)) + text))
    assert read_objects(tmp_path / "a.rds")["a"].texts() == ["産卵量"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not in the format"),
        (b"RDA3\nA\n3\n", "not in the format"),
        (RDS[:-20], "cut short"),
        (gzip.compress(RDS)[:-900], "cut short"),
        (rds(words(14, 2**31 - 1)), "cut short"),
        (rds(words(19, 2**31 - 1)), "cut short"),
        (rds(words(255 + (7 << 8))), "cut short"),
        (rds(words(19, 1) * 5000), "too deeply nested"),
        (rds(words(19, 20_000) + words(254) * 20_000), "too large"),
        (gzip.compress(bytes(3_000_000)), "too large"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_damage_and_excess_get_one_message(tmp_path, monkeypatch, content, cause):
    monkeypatch.setattr(limits, "R_BYTES", 1_000_000)
    monkeypatch.setattr(limits, "R_WORDS", 15_000)
    (tmp_path / "a.rds").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        read_objects(tmp_path / "a.rds")


def mutated(content, rng):
    """Change a few words, half of the time to ones that mean something to the format."""
    damaged = bytearray(content)
    for _ in range(rng.choice([1, 1, 2, 8])):
        at = rng.randrange(len(damaged) - 4)
        word = rng.choice([-1, 0, 1, 2, 10, 13, 14, 16, 19, 21, 238, 254, 255, 2**31 - 1])
        damaged[at : at + 4] = words(word) if rng.random() < 0.5 else rng.randbytes(4)
    return bytes(damaged)


def test_a_damaged_file_is_read_or_refused_but_never_crashes(tmp_path, monkeypatch):
    monkeypatch.setattr(carrying, "refit", lambda written, *_: refit.Refit(written["vpa"], 0))
    rng, path, read_whole = random.Random(1), tmp_path / "a.rda", 0
    for _ in range(60):
        path.write_bytes(mutated(rng.choice([RDS, WORKSPACE]), rng))
        with suppress(InputError):
            read_whole += bool(carry_over(path, None, None).tables)
    assert 10 < read_whole < 50

"""A stock folder stays within the stated limits, and within itself."""

import zipfile
from types import SimpleNamespace

import pytest
import xlsxwriter

import shigen
from shigen.stock import limits
from tests.stock.support import refusals, replace_in
from tests.support import edit_settings

LAUGHS = "".join(f"l{n + 1}: &l{n + 1} [{f'*l{n}, ' * 9}]\n" for n in range(12))


@pytest.mark.parametrize(
    ("file", "text", "said"),
    [
        ("caa.csv", lambda: "0" * (limits.FILE_BYTES + 1), "limit of 10 MB"),
        ("caa.csv", lambda: "1," * 999 + "1\n" * 600, "limit of 500,000 cells"),
        ("caa.csv", lambda: "age,2018\n99,1\n100,1\n", "row 3, column A: age 100 is above"),
        ("caa.csv", lambda: "age,1900,2400\n0,1,1\n", "limit is 500 years"),
        ("index.csv", lambda: ",2018\n" + "".join(f"i{n},1\n" for n in range(201)), "201 series"),
        ("stock.yaml", lambda: "#" * (limits.SETTINGS_BYTES + 1), "limit of 0.2 MB"),
        ("stock.yaml", lambda: "a: " + "[" * 200, "line 1: it nests deeper"),
        ("stock.yaml", lambda: "a: &a [*a]", "line 1: it nests deeper"),
        ("stock.yaml", lambda: "l0: &l0 x\n" + LAUGHS, "line 6: it passes the limit of 20,000"),
    ],
)
def test_a_file_past_a_limit(aji, file, text, said):
    (aji / file).write_text(text())
    (message,) = refusals(aji)
    assert message.startswith(file)
    assert said in message


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"projection__replicates": 1_000_001}, "1000000"),
        ({"current__years": "1-9999"}, "limit of 1,000"),
        ({"vpa__m_factors": [1.5] * 51}, "limit of 50"),
    ],
)
def test_a_setting_past_a_limit(aji, settings, said):
    edit_settings(aji, **settings)
    (message,) = refusals(aji)
    assert said in message


def test_ordinary_aliases_are_read(aji):
    replace_in(aji / "stock.yaml", "hs: {form", "hs: &hs {form")
    replace_in(aji / "stock.yaml", "bh: {form: beverton_holt,", "bh: {<<: *hs, form: ricker} #")
    assert shigen.read_stock(aji).settings.recruitment.models["bh"].autocorrelation == "joint"


def test_a_workbook_that_unpacks_past_the_limit(aji):
    with zipfile.ZipFile(aji / "caa.csv", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("xl/sharedStrings.xml", bytes(limits.UNPACKED_BYTES + 1))
    (message,) = refusals(aji)
    assert "unpacks to more than the limit of 50 MB" in message


def test_a_note_in_a_sheets_last_cell_costs_nothing(aji):
    with xlsxwriter.Workbook(aji / "m.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_column("A1", range(4))
        sheet.write_column("B1", [0.5] * 4)
        sheet.write("XFD1048576", "終")
    edit_settings(aji, data__natural_mortality="m.xlsx")
    assert shigen.read_stock(aji).data.natural_mortality.values.tolist() == [0.5] * 4


@pytest.mark.parametrize(
    "name", ["../sim_aji/caa.csv", "..\\caa.csv", "C:caa.csv", "//host/caa.csv", "{folder}/caa.csv"]
)
def test_a_table_is_named_from_inside_the_folder(aji, name):
    edit_settings(aji, data__catch_at_age=name.format(folder=aji))
    (message,) = refusals(aji)
    assert "outside the stock folder" in message


def test_a_windows_path_to_a_subfolder(aji):
    (aji / "表").mkdir()
    (aji / "caa.csv").rename(aji / "表" / "caa.csv")
    edit_settings(aji, data__catch_at_age="表\\caa.csv")
    assert "表/caa.csv" in shigen.read_stock(aji).data.files


@pytest.mark.parametrize("name", ["caa.csv", "stock.yaml", "text", "text/a/b.png", "archive/2019"])
def test_no_link_leads_out_of_the_folder(aji, tmp_path, name):
    link, outside = aji / name, tmp_path / "outside"
    link.parent.mkdir(parents=True, exist_ok=True)
    if link.exists():
        link.rename(outside)
    try:
        link.symlink_to(outside)
    except OSError:
        pytest.skip("this account may not make links")
    (message,) = refusals(aji)
    assert name in message
    assert "outside the stock folder" in message


def test_simulations_that_would_not_fit_in_memory(aji, monkeypatch):
    monkeypatch.setattr("psutil.virtual_memory", lambda: SimpleNamespace(total=2**30))
    edit_settings(aji, vpa__replicates=10**6, recruitment__replicates=10**6)
    assert [message.split(": ")[1] for message in refusals(aji)] == [
        "vpa.replicates",
        "recruitment.replicates",
    ]

import numpy as np
import openpyxl
import pytest

from cadlink.errors import InputError

ROWS = [(0.0, 4.5), (90.0, 31.25), (180.0, -12.5), (270.0, -20.75)]


def lines(pattern, scale=1.0):
    return "".join(pattern.format(a * scale, b, index=index) + "\n" for index, (a, b) in enumerate(ROWS))


@pytest.fixture
def read(load, tmp_path):
    def read(content, keys=""):
        if content is not None:
            (tmp_path / "table").write_bytes(content.encode() if isinstance(content, str) else content)
        rows = load(f'kind = "function"\n[target]\nfile = "table"\nperiodic = true\n{keys}').rows
        return np.column_stack([rows.inputs, rows.values])

    return read


FORMS = {
    "bare": (lines("{},{}"), ""),
    "title and comments": ("Trial 3, left knee\nRate,100\n\n# filtered\nin,out\n" + lines("{}, {}") + ",\nend\n", ""),
    "semicolons and decimal commas": ("sep=;\nWinkel;Knie\n" + lines("{};{}").replace(".", ","), ""),
    "quoted decimal commas": (lines('"{}"|"{}"').replace(".", ",").replace("|", ","), ""),
    "spaces and decimal commas": (lines("{}   {}").replace(".", ","), ""),
    "utf-16 with tabs": (("φ\tψ\r\n" + lines("{}\t{}\r")).encode("utf-16"), ""),
    "code page with degree signs": (lines("{}°,{} °").encode("cp1252"), ""),
    "units after spaces": (lines("{} deg {} deg"), ""),
    "typographic minus": (lines("{},{}").replace("-", "−"), ""),
    "pandas index": (",crank,knee\n" + lines("{index},{},{}"), ""),
    "pandas index and numbered columns": (",0,1\n" + lines("{index},{},{}"), ""),
    "pandas numbered columns": ("0,1\n" + lines("{},{}"), ""),
    "index with no header": (lines("{index},{},{}"), ""),
    "index with no heading": ("crank knee\n" + lines("{index} {} {}"), ""),
    "numpy header": ("# hip crank knee\n" + lines("7 {:e} {:e}"), 'columns = ["crank", "knee"]'),
    "by name": ("Knee (deg),note,Crank\n" + lines("{1},ok,{0}"), 'columns = ["crank", "knee"]'),
    "by number": (lines("{1},9,{0}"), "columns = [3, 1]"),
    "input last": ("output,input\n" + lines("{1},{0}"), ""),
    "percent": ("% gait cycle,knee\n" + lines("{},{}", 1 / 3.6), ""),
    "percent cells": (lines("{}%,{}", 1 / 3.6), ""),
    "seconds": (lines("{},{}", 1 / 300), 'input = "seconds"\nperiod = 1.2'),
    "milliseconds": ("t [ms],knee\n" + lines("{},{}", 10 / 3), "period = 1.2"),
    "a line of units": ("crank,knee\nrad,deg\n" + lines("{},{}", np.pi / 180), ""),
    "markdown": ("| a | b |\n|---|---|\n" + lines("| {} | {} |"), ""),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_reads_as_the_clean_file(read, form):
    assert read(*FORMS[form]) == pytest.approx(np.array(ROWS))


@pytest.mark.parametrize(
    ("content", "keys", "message"),
    [
        ("", "", "no table"),
        ("a,b\n", "", "no table"),
        ("0,NaN\n" + lines("{},{}"), "", "line 1, column 2"),
        ("0,4.O\n" + lines("{},{}"), "", "line 1, column 2"),
        ("a,b\n" + lines("{},{}") + "300,\n", "", "line 6, column 2: the cell is empty"),
        ("a,b\n" + lines("{},{}").replace(".", ","), "", "decimal commas"),
        ("0\t1,234\n90\t2,345\n180\t3,456\n", "", "decimals or thousands"),
        ("0;1,5\n90;2.5\n180;3,5\n", "", "line 2.*decimal mark"),
        ("phi,hip,knee\n" + lines("{0},{1},{1}"), "", "'hip', 'knee'"),
        ("crank,knee\n" + lines("{},{}"), 'columns = ["crank", "kne"]', "Did you mean `knee`"),
        ("time,knee\n" + lines("{},{}", 0.01), "", "`period`"),
        ("crank,knee (mm)\n" + lines("{},{}"), "", "is in mm"),
        (b"PK not a workbook", "", "xlsx"),
        (bytes(range(256)), "", "neither text"),
    ],
)
def test_an_ambiguous_or_damaged_table_is_refused(read, content, keys, message):
    with pytest.raises(InputError, match=message):
        read(content, keys)


def test_a_workbook_with_two_tables_needs_a_sheet(read, tmp_path):
    book = openpyxl.Workbook()
    for sheet, gain in ((book.active, 2), (book.create_sheet("knee"), 1)):
        for row in (["Trial 3"], [], ["cycle", "angle"], *([a / 360, gain * b] for a, b in ROWS)):
            sheet.append(row)
        for cell in sheet["A"]:
            cell.number_format = "0%"
    book.save(tmp_path / "table")
    assert read(None, 'sheet = "knee"') == pytest.approx(np.array(ROWS))
    with pytest.raises(InputError, match="several sheets"):
        read(None)


def test_a_long_table_keeps_every_row(read):
    inputs = np.linspace(0, 360, 100_000, endpoint=False)
    rows = np.column_stack([inputs, 30 * np.sin(np.radians(inputs))])
    assert np.array_equal(read("".join(f"{a!r},{b!r}\n" for a, b in rows.tolist())), rows)

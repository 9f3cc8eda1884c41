"""Finding the table in a file: where its rows begin, which columns count, and how its numbers are written."""

import re
from collections import Counter
from itertools import zip_longest
from pathlib import Path

import numpy as np

from cadlink.arrays import Floats
from cadlink.errors import InputError
from cadlink.tasks.cells import MISSING, clean, header_unit, is_number, may_group_thousands, split_number, to_float
from cadlink.tasks.schema import TableKeys, nearest
from cadlink.tasks.sheets import SAMPLED_LINES, Line, read_sheet
from cadlink.tasks.table import LARGEST_VALUE, Origin, Table

_INDEX_NAME = re.compile(r"|#|unnamed: ?0|index|idx|id|row|no\.?|nr\.?|n|i|j|k|frame|sample|point")
_DECIMAL_COMMAS = "With decimal commas, separate the columns by semicolons or tabs."
_INPUT_NAME = re.compile(r"(input|crank)(?![a-z]).*")


def read_table(path: Path, keys: TableKeys, widths: tuple[int, ...]) -> Table:
    """A CSV, TSV, text or xlsx table. `widths` are the numbers of columns that the caller can use."""
    lines, separator = read_sheet(path, keys.sheet)
    numeric = _numeric_columns(lines)
    if not numeric:
        raise InputError(f"{path} holds no table of numbers. Give one row a line, such as `0, 4.5`.")
    headers, body = _header_and_body(lines, numeric)
    names = [" ".join(filter(None, map(clean, cells))) for cells in zip_longest(*headers, fillvalue="")]
    names += [""] * (numeric[-1] + 1 - len(names))
    origin = Origin(str(path), np.array([line.number for line in body]), "line" if separator else "row")
    if separator:
        _require_even_rows(body, headers, numeric, origin, separator)
    if keys.columns:
        columns = [_named_column(wanted, names, path) for wanted in keys.columns]
    else:
        columns = _usual_columns(numeric, names, body, widths)
        if len(columns) > widths[-1]:
            listed = ", ".join(repr(names[column]) if names[column] else str(column + 1) for column in columns[:20])
            advice = f" {_DECIMAL_COMMAS}" if separator == "," and not any(names) else ""
            raise InputError(
                f"{path} has {len(columns)} columns of numbers, and the task takes {widths[-1]}. Choose them by name "
                f"or by number, as `columns = [...]`, from: {listed}.{advice}"
            )
    cells = [[_cell(line, column) for line in body] for column in columns]
    decimal = keys.decimal or _decimal_mark(cells, origin, separator)
    read = [_numbers(texts, decimal, origin, column) for texts, column in zip(cells, columns, strict=True)]
    units = (unit or header_unit(names[column]) for (_, unit), column in zip(read, columns, strict=True))
    return Table(np.column_stack([values for values, _ in read]), origin, tuple(units))


def _cell(line: Line, column: int) -> str:
    return line.cells[column] if column < len(line.cells) else ""


def _numeric_columns(lines: list[Line]) -> list[int]:
    sample = [line for line in lines[:: len(lines) // SAMPLED_LINES + 1] if not line.comment]
    counts = Counter(column for line in sample for column, cell in enumerate(line.cells) if is_number(cell))
    return sorted(column for column, count in counts.items() if 3 * count > max(counts.values()))


def _header_and_body(lines: list[Line], numeric: list[int]) -> tuple[list[list[str]], list[Line]]:
    """Titles and footers are dropped. A damaged row stays in the body, so that it is refused and not passed over."""

    def numbers(line: Line) -> list[bool]:
        return [not line.comment and is_number(_cell(line, column)) for column in numeric]

    def is_heading(line: Line) -> bool:
        cells = [clean(_cell(line, column)) for column in numeric]
        words = [not is_number(cell) and not MISSING.fullmatch(cell) for cell in cells]
        return all(words[1:]) and not is_number(cells[0]) and sum(words) >= min(len(numeric), 2)

    def is_damaged_row(line: Line) -> bool:
        found, first = numbers(line), clean(_cell(line, numeric[0]))
        looks_numeric = found[0] or MISSING.fullmatch(first) or re.match(r"[-+.]?\d", first)
        return not line.comment and len(line.cells) > 1 and any(found) and bool(looks_numeric)

    first = next((at for at, line in enumerate(lines) if all(numbers(line))), None)
    if first is None:
        first = next(at for at, line in enumerate(lines) if any(numbers(line)))
    heading = next((at for at in reversed(range(first)) if is_heading(lines[at]) and not lines[at].comment), None)
    if heading is not None:
        # A line of units may stand under the names, and a rule under those.
        two = heading and is_heading(lines[heading - 1]) and not lines[heading - 1].comment
        in_units = two and all(
            header_unit(_cell(lines[heading], column)) or len(clean(_cell(lines[heading], column))) < 5
            for column in numeric
        )
        headers = [line.cells for line in lines[heading - bool(in_units) : heading + 1]]
        first = next(at for at in range(heading + 1, first + 1) if any(numbers(lines[at])) or _all_missing(lines[at]))
    else:
        while first and is_damaged_row(lines[first - 1]):
            first -= 1
        before = lines[first - 1] if first else None
        headers = (
            [before.cells] if before and is_heading(before) and len(before.cells) <= len(lines[first].cells) else []
        )
        if _is_numbered_header(lines[first : first + 3]):
            headers, first = [lines[first].cells], first + 1
    last = next(at for at in reversed(range(len(lines))) if any(numbers(lines[at])) or _all_missing(lines[at]))
    body = [line for line in lines[first : last + 1] if not line.comment and line.cells not in headers]
    if headers and len(headers[0]) == len(body[0].cells) - 1 == numeric[-1] and _counts_rows(body, 0):
        headers = [["", *cells] for cells in headers]  # R and pandas may leave the index without a heading.
    return headers, body


def _all_missing(line: Line) -> bool:
    cells = [clean(cell) for cell in line.cells]
    return not line.comment and all(map(MISSING.fullmatch, cells)) and any(cell.strip("-") for cell in cells)


def _is_numbered_header(lines: list[Line]) -> bool:
    """Whether the first line is the 0, 1, 2 that pandas writes over unnamed columns, and no row."""
    cells = [clean(cell) for cell in lines[0].cells]
    named = cells[1:] if cells[0] == "" else cells
    if len(lines) < 3 or named != [str(number) for number in range(len(named))]:
        return False
    try:
        second, third = (float(line.cells[0]) for line in lines[1:])
    except ValueError:
        return cells[0] == ""
    return cells[0] == "" or not (third != second and 0 < second / (third - second) < 5)


def _require_even_rows(
    body: list[Line], headers: list[list[str]], numeric: list[int], origin: Origin, separator: str
) -> None:
    """A row with more numbers than the others has probably had one cut in two."""
    width = numeric[-1] + 1
    if headers and separator == "," and width > len(headers[0]):
        raise InputError(f"{origin.place(0)} has {width} cells under {len(headers[0])} headings. {_DECIMAL_COMMAS}")
    named = max(width, len(headers[0]) if headers else 0)
    for index, line in enumerate(body):
        if len(line.cells) > named and is_number(line.cells[named]):
            raise InputError(f"{origin.place(index)} has more numbers than the other rows. {_DECIMAL_COMMAS}")


def _plain_name(name: str) -> str:
    return " ".join(clean(name).casefold().replace("_", " ").split())


def _without_unit(name: str) -> str:
    name = _plain_name(name)
    if bare := re.sub(r" ?[(\[].*", "", name).removesuffix("°").strip():
        return bare.rpartition(" ")[0] if " " in bare and header_unit(bare.rpartition(" ")[2]) else bare
    return name


def _named_column(wanted: str | int, names: list[str], path: Path) -> int:
    if isinstance(wanted, int):
        if not 1 <= wanted <= len(names):
            raise InputError(f"{path} has no column {wanted}. They are counted from 1 to {len(names)}.")
        return wanted - 1
    for spelled in (clean, _plain_name, _without_unit):
        found = [column for column, name in enumerate(names) if spelled(name) in (clean(wanted), _plain_name(wanted))]
        if len(found) > 1:
            raise InputError(f"{path} has {len(found)} columns named `{wanted}`. Choose by number, counting from 1.")
        if found:
            return found[0]
    named = [name for name in names if name]
    advice = nearest(wanted, named) if named else "It has no header, so choose by number, counting from 1."
    raise InputError(f"{path} has no column `{wanted}`. {advice}")


def _counts_rows(body: list[Line], column: int) -> bool:
    cells = [clean(_cell(line, column)) for line in body[:SAMPLED_LINES]]
    return any(cells == [str(start + row) for row in range(len(cells))] for start in (0, 1))


def _runs_one_way(body: list[Line], column: int) -> bool:
    found = [split_number(_cell(line, column)) for line in body[:SAMPLED_LINES]]
    steps = np.diff([to_float(number[0].replace(",", "."), ".") or 0.0 for number in found if number])
    return bool((steps >= 0).all() or (steps <= 0).all())


def _usual_columns(numeric: list[int], names: list[str], body: list[Line], widths: tuple[int, ...]) -> list[int]:
    """All columns of numbers but an index. Headings put the input first, and x, y and z in their order."""
    columns, first = list(numeric), numeric[0]
    if len(columns) > widths[0]:
        if any(names):
            name = _plain_name(names[first])
            is_index = _INDEX_NAME.fullmatch(name) and (
                name in ("", "unnamed: 0", "index") or _counts_rows(body, first)
            )
        else:
            is_index = len(columns) > widths[-1] and _counts_rows(body, first) and _runs_one_way(body, columns[1])
        columns = columns[1:] if is_index else columns
    bare = {column: _without_unit(names[column]) for column in columns}
    if len(widths) > 1 and sum(name in ("x", "y", "z") for name in bare.values()) == widths[0]:
        return sorted(columns, key=lambda column: bare[column] if bare[column] in ("x", "y", "z") else "")
    return sorted(columns, key=lambda column: not _INPUT_NAME.fullmatch(bare[column]))


def _decimal_mark(columns: list[list[str]], origin: Origin, separator: str | None) -> str:
    commas = [
        (index, number[0])
        for cells in columns
        for index, cell in enumerate(cells)
        if not cell.isascii() or "," in cell
        if (number := split_number(cell)) and "," in number[0]
    ]
    if not commas:
        return "."
    if not all(may_group_thousands(number, ",") for _, number in commas):
        return ","
    if any("." in cell for cells in columns for cell in cells):
        return "."
    if separator == ";":
        return ","
    index, example = commas[0]
    raise InputError(
        f'{origin.place(index)}: the comma in {example} may mark decimals or thousands. Set `decimal = ","` or `"."`.'
    )


def _numbers(cells: list[str], decimal: str, origin: Origin, column: int) -> tuple[Floats, str | None]:
    """A column's numbers, and the unit that its cells carry."""
    try:
        text = "\n".join(cells)
        if "_" not in text and (decimal == "." or "." not in text):
            values = np.array(text.replace(decimal, ".").split("\n"), dtype=float)
            if len(values) == len(cells) and (np.abs(values) <= LARGEST_VALUE).all():
                return values, None
    except ValueError:
        pass
    values, unit = np.empty(len(cells)), None
    for index, cell in enumerate(cells):
        found = split_number(cell)
        value = to_float(found[0], decimal) if found else None
        place = f"{origin.place(index)}, column {column + 1}"
        if found and value is None:
            raise InputError(
                f"{place}: {clean(cell)!r} does not use the table's decimal mark, `{decimal}`. Use one mark."
            )
        if found is None or value is None or abs(value) > LARGEST_VALUE:
            what = f"{clean(cell)[:40]!r} is not a usable number" if clean(cell) else "the cell is empty"
            raise InputError(f"{place}: {what}. Correct or remove the row.")
        if found[1] and unit and found[1] != unit:
            raise InputError(f"{place} is in {found[1]}, but the rows before it are in {unit}. Use one unit a column.")
        values[index], unit = value, unit or found[1]
    return values, unit

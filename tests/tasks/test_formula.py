import numpy as np
import pytest

from cadlink.errors import InputError


def task_with(formula, keys="interval = [0, 90]"):
    return f'kind = "function"\n[target]\nformula = "{formula}"\n{keys}'


def test_angles_in_a_formula_are_in_the_tasks_unit(load):
    degrees = load(task_with("90*sin(x)")).rows
    radians = load(task_with("pi/2*sin(x)", 'interval = [0, 1.5707963267948966]\n[units]\nangle = "rad"')).rows
    assert not degrees.periodic
    assert degrees.values[:, 0] == pytest.approx(90 * np.sin(np.radians(degrees.inputs)))
    assert radians.values == pytest.approx(degrees.values)


def test_a_caret_is_a_power_and_binds_as_one(load):
    rows = load(task_with("(x - 185)^2 / 16 - 100", "interval = [145, 180]")).rows
    assert rows.values[[0, -1], 0] == pytest.approx([0, -98.4375])


def test_a_formula_with_no_interval_covers_a_turn(load):
    assert load(task_with("20*cos(x)", "")).periodic


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("open('made', 'w')", "no function `open`"),
        ("x.real", "may hold only"),
        ("[x for x in (1, 2)]", "may hold only"),
        ("sine(x)", "Did you mean `sin"),
        ("2 t", "write each product"),
        ("t", "`t` has no value"),
        ("1/x", "x = 0"),
        ("9^9^9^9", "no usable value"),
        ("-" * 500 + "x", "deep"),
        ("x+" * 5000 + "x", "characters"),
    ],
    ids=lambda value: value[:20],
)
def test_anything_but_arithmetic_is_refused(load, formula, message):
    with pytest.raises(InputError, match=message):
        load(task_with(formula))

import contextlib
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipenorm.errors import BadValueError
from pipenorm.rules.formula import parse_formula

SEEDED = settings(derandomize=True, deadline=None, max_examples=400, database=None)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2 + 3 * x**2", 14),
        ("-x**2", -4),
        ("1 < x <= 2", 1),
        ("0.1 + 0.2 <= 0.3", 1),
        ("5 if x > 2 or not x else 7", 7),
        ("max(1, x, 1.5) * pi", 2 * math.pi),
        ("9**9**9**9", math.inf),
    ],
)
def test_arithmetic(text, value):
    assert parse_formula(text)({"x": 2.0}) == value


@pytest.mark.parametrize(
    "text",
    [
        "__import__('os')",
        "x.real",
        "x[0]",
        "lambda: 1",
        "[1] * 9",
        "open('f')",
        "(y := 1)",
        "f'{x}'",
        "x ^ 2",
        "sqrt(x, x)",
        "sqrt(*x)",
        "C/60 - 1,055",
        "(1,5)",
        "1 # 2",
        "1j",
        "",
        "x" + "+x" * 99,
        "(" * 500 + "1" + ")" * 500,
        "-" * 1500 + "1",
        "9" * 1900,
        "1" * 3000,
    ],
    ids=lambda text: text[:20],
)
def test_anything_else_is_refused(text):
    with pytest.raises(BadValueError):
        parse_formula(text)


TOKENS = [
    *"x1()+-*/,.<>'[]:",
    "**",
    " if ",
    " else ",
    " and ",
    " not ",
    "==",
    "min(",
    "ln(",
    "'a'",
    "1e308",
]


@SEEDED
@given(st.text(max_size=40) | st.lists(st.sampled_from(TOKENS), max_size=12).map("".join))
def test_generated_text_gives_numbers_or_a_clear_error(text):
    with contextlib.suppress(BadValueError):
        formula = parse_formula(text)
        assert formula(dict.fromkeys(formula.names, np.array([0.0, 2.0]))).dtype == float


def grow(terms):
    def join(a, op, b):
        return f"({a[0]} {op} {b[0]})", {"+": a[1] + b[1], "-": a[1] - b[1], "*": a[1] * b[1]}[op]

    return st.builds(join, terms, st.sampled_from("+-*"), terms)


@SEEDED
@given(
    st.recursive(
        st.integers(0, 9).map(lambda n: (str(n), n)) | st.just(("x", 3)), grow, max_leaves=12
    )
)
def test_generated_sums_agree_with_python(term):
    assert parse_formula(term[0])({"x": 3.0}) == term[1]

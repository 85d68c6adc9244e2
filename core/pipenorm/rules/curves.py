"""A norm's functions of one variable: tables of rows and curves in pieces."""

from typing import Any

import numpy as np
from attrs import frozen

from pipenorm.rules.formula import TOLERANCE, Array, Formula, Function, at_most
from pipenorm.rules.source import Source


@frozen
class Table:
    """Past its last row a table has no value, which the engine reports."""

    name: str
    x: tuple[float, ...]
    y: tuple[float, ...]
    source: Source


def next_row(table: Table, x: Any) -> Array:
    row = np.searchsorted(table.x, x - TOLERANCE * np.abs(x))
    return np.asarray(np.array([*table.y, np.nan])[row])


def interpolate(table: Table, x: Any) -> Array:
    inside = at_most(table.x[0], x) & at_most(x, table.x[-1])
    return np.where(inside, np.interp(x, table.x, table.y), np.nan)


TABLE_FUNCTIONS: dict[str, Function] = {"next_row": next_row, "interpolate": interpolate}


@frozen
class Piece:
    start: float
    end: float
    formula: Formula


@frozen
class Curve:
    """Where two pieces meet the later one holds; outside them all there is no value."""

    name: str
    variable: str
    pieces: tuple[Piece, ...]
    jump: float
    source: Source

    def __call__(self, x: Any) -> Array:
        y = np.full(np.shape(x), np.nan)
        for piece in self.pieces:
            inside = at_most(piece.start, x) & at_most(x, piece.end)
            y = np.where(inside, piece.formula({self.variable: x}), y)
        return y

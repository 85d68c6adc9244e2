"""A project's values for the options and load columns that a norm declares."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from pipenorm.errors import BadValueError, Faults
from pipenorm.project import Outlet, Project, Segment
from pipenorm.rules.formula import Array
from pipenorm.rules.norm import Norm, Setting, Value
from pipenorm.text import say, suggest


def chosen_options(project: Project, norm: Norm) -> dict[str, Any]:
    """The options that the project sets for `norm`, as written."""
    flagged = {
        key.rpartition(".")[2]: value
        for key, value in project.overrides.items()
        if key.rpartition(".")[0] == norm.id or key in norm.of_kind("option")
    }
    return {**project.document.get("options", {}).get(norm.id, {}), **flagged}


def read_options(project: Project, norm: Norm, faults: Faults) -> dict[str, Value]:
    """Every constant and option, in SI."""
    options = norm.of_kind("option")
    values = {name: entry.default for name, entry in (norm.of_kind("constant") | options).items()}
    for name, written in chosen_options(project, norm).items():
        flagged = name in project.overrides or f"{norm.id}.{name}" in project.overrides
        place = f"--set {name}" if flagged else project.at("options", norm.id, name)
        try:
            if name not in options:
                cause = say(
                    "{n} has no option '{x}'", "{n} não tem a opção '{x}'", n=norm.id, x=name
                )
                raise BadValueError(cause + suggest(name, options))
            values[name] = options[name].read(written, norm.water_weight)
        except BadValueError as error:
            faults.add(place, error.cause)
    return values


def row_values(
    project: Project,
    norm: Norm,
    setting: Setting,
    rows: Sequence[Segment | Outlet],
    defaults: Sequence[Value],
    faults: Faults,
) -> Array:
    """A setting for each row: the row's own value where it gives one."""
    values, name = list(defaults), setting.name
    for index, row in enumerate(rows):
        if name in row.settings:
            try:
                values[index] = setting.read(row.settings[name], norm.water_weight)
            except BadValueError as error:
                faults.add(project.at(*row.path, name), error.cause)
    return np.array(values)


def row_options(
    project: Project,
    norm: Norm,
    per: str,
    rows: Sequence[Segment | Outlet],
    options: Mapping[str, Value],
    faults: Faults,
) -> dict[str, Array]:
    return {
        name: row_values(project, norm, option, rows, [options[name]] * len(rows), faults)
        for name, option in norm.of_kind("option").items()
        if option.per == per
    }

"""What a pipe costs: its price, else its mass, else the volume inside it."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from attrs import frozen

from pipenorm.errors import BadValueError, Faults
from pipenorm.project import Project
from pipenorm.rules import units
from pipenorm.rules.catalogue import Catalogue, Size
from pipenorm.text import say, suggest


@frozen
class Prices:
    """By material and size label. A missing price is NaN; a fitting never priced is free."""

    basis: str
    pipes: Mapping[str, Mapping[str, float]]
    fittings: Mapping[tuple[str, str], Mapping[str, float]]

    def metre(self, material: str, size: Size) -> float:
        if self.basis == "price":
            return self.pipes.get(material, {}).get(size.label, math.nan)
        return size.mass if self.basis == "mass" else 250 * math.pi * size.bore**2

    def piece(self, material: str, fitting: str, size: Size) -> float:
        if self.basis != "price" or (material, fitting) not in self.fittings:
            return 0.0
        return self.fittings[material, fitting].get(size.label, math.nan)


def read_prices(
    project: Project, catalogues: Sequence[Catalogue], known: set[str], faults: Faults
) -> Prices:
    """`known` are the fittings that the norm has."""
    pipes: dict[str, dict[str, float]] = {}
    fittings: dict[tuple[str, str], dict[str, float]] = {}

    def by_size(catalogue: Catalogue, table: Mapping[str, Any], *path: str) -> dict[str, float]:
        found = {}
        for label, price in table.items():
            try:
                found[catalogue.sizes[catalogue.find(label)].label] = units.parse(
                    price, "number"
                ).value
            except BadValueError as error:
                faults.add(project.at("prices", catalogue.name, *path, label), error.cause)
        return found

    for catalogue in catalogues:
        table = dict(project.document.get("prices", {}).get(catalogue.name, {}))
        pieces = table.pop("fittings") if isinstance(table.get("fittings"), dict) else {}
        pieces = {k: table.pop(k) for k in list(table) if isinstance(table[k], dict)} | pieces
        if table:
            pipes[catalogue.name] = by_size(catalogue, table)
        for name, price in pieces.items():
            names = known | set(catalogue.fittings)
            if name not in names or (isinstance(price, dict) and dict in map(type, price.values())):
                cause = say("unknown fitting '{x}'", "conexão desconhecida '{x}'", x=name)
                faults.add(
                    project.at("prices", catalogue.name, "fittings", name),
                    cause + suggest(name, sorted(names)),
                )
                continue
            every = price if isinstance(price, dict) else {s.label: price for s in catalogue.sizes}
            fittings[catalogue.name, name] = by_size(catalogue, every, "fittings", name)
    weighed = not any(math.isnan(size.mass) for c in catalogues for size in c.sizes)
    return Prices(
        "price" if pipes or fittings else "mass" if weighed else "volume", pipes, fittings
    )

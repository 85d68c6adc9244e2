"""Where a figure comes from."""

from collections.abc import Mapping
from typing import Any

from attrs import frozen

from pipenorm.text import Text

STATUSES = {
    "printed": Text("printed", "impresso"),
    "second-hand": Text("second-hand", "de segunda mão"),
    "fitted": Text("fitted", "ajustado"),
    "project": Text("given by the project", "informado no projeto"),
    "unstated": Text("status not stated", "situação não informada"),
}


@frozen
class Source:
    clause: str
    status: str

    @classmethod
    def of(cls, entry: Mapping[str, Any]) -> "Source":
        return cls(entry["source"], entry.get("status", "unstated"))

    def cite(self) -> Text:
        return Text(self.clause, self.clause) + " (" + STATUSES[self.status] + ")"


PROJECT = Source("project", "project")

"""Merging a norm file with those that it extends or borrows from."""

from collections.abc import Callable
from pathlib import Path

from pipenorm.errors import BadValueError, refuse
from pipenorm.rules.documents import Document, key_place, read_document, validate
from pipenorm.text import say, suggest

# Sections whose entries have names; an entry replaces the inherited one of its name.
SECTIONS = (
    "constant", "option", "load", "property", "quantity", "table", "curve",
    "fixtures", "fittings", "loss", "limit",
)  # fmt: skip
FILE = "file"
CITATION = ("source", "source_pt", "status")
Locate = Callable[[str, Path], Path]


def resolve(path: Path, locate: Locate) -> Document:
    """The whole norm, each entry marked with the file that it came from."""
    return _Resolver(locate).resolve(path.resolve(), ())


class _Resolver:
    def __init__(self, locate: Locate) -> None:
        self.locate = locate
        self.done: dict[Path, Document] = {}

    def resolve(self, path: Path, chain: tuple[Path, ...]) -> Document:
        if path in self.done:
            return self.done[path]
        own = _read(path)

        def other(norm_id: str, key: str) -> Document:
            place = key_place(path, (key,))
            try:
                found = self.locate(norm_id, path).resolve()
            except BadValueError as error:
                raise refuse(place, error.cause) from error
            if found in (*chain, path) or len(chain) > 20:
                names = " -> ".join(p.parent.name for p in (*chain, path, found))
                cause = say(
                    "a cycle of norms that build on each other: {x}; remove one link",
                    "um ciclo de normas que dependem umas das outras: {x}; remova um elo",
                    x=names,
                )
                raise refuse(place, cause)
            return self.resolve(found, (*chain, path))

        base = other(own["extends"], "extends") if "extends" in own else {}
        merged = {key: value for key, value in base.items() if key != "name_pt"}
        for section in (*SECTIONS, "sheet"):
            merged[section] = dict(base.get(section, {}))
        for lender, keys in own.get("borrow", {}).items():
            lent = other(lender, "borrow")
            for key in keys:
                section, entries = _pick(lent, key, path, "borrow")
                merged[section].update(entries)
        for key in own.get("remove", ()):
            section, entries = _pick(merged, key, path, "remove")
            merged[section] = {n: e for n, e in merged[section].items() if n not in entries}
        for key, value in own.items():
            if key == "option":
                # A regional norm may change only an option's default, with its own source.
                for name, entry in value.items():
                    merged[key][name] = overlay(merged[key].get(name, {}), entry)
            elif key in (*SECTIONS, "sheet"):
                merged[key].update(value)
            else:
                merged[key] = value
        self.done[path] = merged
        return merged


def overlay(base: Document, entry: Document) -> Document:
    """An entry with its own source keeps nothing of the other's citation."""
    return {k: v for k, v in base.items() if k not in CITATION or "source" not in entry} | entry


def _pick(norm: Document, key: str, path: Path, verb: str) -> tuple[str, Document]:
    section, _, name = key.partition(".")
    if section in (*SECTIONS, "sheet") and (not name or name in norm[section]):
        return section, {name: norm[section][name]} if name else norm[section]
    known = [f"{s}.{n}" for s in SECTIONS for n in norm[s]]
    cause = say("there is no entry '{x}'", "não existe a entrada '{x}'", x=key)
    raise refuse(key_place(path, (verb,)), cause + suggest(key, [*SECTIONS, *known]))


def _read(path: Path) -> Document:
    norm = read_document(path)
    validate(norm, "norm", lambda keys: key_place(path, keys))
    for section in ("loss", "limit", "fittings"):
        named: Document = {}
        for index, entry in enumerate(norm.get(section, ())):
            name = entry.get("name") or entry["rule"]
            if name in named:
                cause = say(
                    "'{x}' stands twice; give each its own name",
                    "'{x}' aparece duas vezes; dê a cada um o seu name",
                    x=name,
                )
                raise refuse(key_place(path, (section, index)), cause)
            named[name] = entry
        norm[section] = named
    if table := norm.get("fixtures"):
        cited = {key: table[key] for key in CITATION if key in table}
        norm["fixtures"] = {
            name: {
                **overlay(cited, row),
                "status": row.get("status", cited.get("status", "unstated")),
            }
            for name, row in table["rows"].items()
        }
    for section in SECTIONS:
        for entry in norm.get(section, {}).values():
            entry[FILE] = path
    return norm

"""Reading a project from any of its formats, with the settings that flags replace."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from pipenorm.errors import BadValueError, Faults, InputError, refuse
from pipenorm.project import Project
from pipenorm.readers.document import Locate, build_project, file_locator
from pipenorm.rules.documents import MEGABYTE, Document, KeyPath, read_document
from pipenorm.rules.norm import Norm
from pipenorm.rules.registry import Registry
from pipenorm.text import Text, as_text, listing, say

MOST_BYTES = 64 * MEGABYTE
DOCUMENT_SUFFIXES = (".toml", ".json")
_FLAG_PATHS = {
    "norm": ("norm",),
    "demand": ("demand",),
    "material": ("material",),
    "pressure": ("supply", "pressure"),
}


def read_project(
    path: Path,
    registry: Registry,
    flags: Mapping[str, str | None],
    options: Mapping[str, Any],
    sheet_flags: Mapping[str, str | None],
) -> Project:
    """`flags` are norm, demand, material and pressure; `sheet_flags` decimal, rise and sheet."""
    if path.suffix.lower() in DOCUMENT_SUFFIXES:
        document = read_document(path, MOST_BYTES)
        return from_document(document, path, registry, flags, options)
    from pipenorm.readers.grids import BOOK_SUFFIXES, TEXT_SUFFIXES
    from pipenorm.readers.vocabulary import words
    from pipenorm.readers.workbook import Workbook

    suffixes = (*DOCUMENT_SUFFIXES, *TEXT_SUFFIXES, *BOOK_SUFFIXES)
    if path.suffix.lower() not in suffixes:
        raise refuse(
            path,
            say(
                "a project is a file ending in {x}",
                "um projeto é um arquivo {x}",
                x=listing(suffixes),
            ),
        )

    def declared(key: str) -> str | None:
        kinds = (
            kind
            for kind in ("outlet", "segment")
            if key in _other_keys(registry, flags, Path(), kind, key)
        )
        return next(kinds, None)

    book = Workbook(path, dict(sheet_flags), declared)
    # "Comgás" and "NBR 5626" in a cell are those norms.
    for name, known in (
        ("norm", registry.norm_ids()),
        ("demand", registry.norm_ids()),
        ("material", registry.materials()),
    ):
        typed = book.document.get(name, "")
        if typed not in book.document.get("materials", {}):
            book.document.update((name, id_) for id_ in known if words(id_) == words(typed))
    faults = Faults()
    for name, given in (
        ("norm", book.document.get("norm")),
        ("pressure", book.document["supply"].get("pressure")),
    ):
        if given is None and not flags.get(name):
            cause = say(
                "give --{x}, or put it in a Settings sheet",
                "informe --{x}, ou use uma aba Configurações",
                x=name,
            )
            faults.add(path, cause)
    faults.raise_any()
    return from_document(
        book.document, path, registry, flags, options, book.locate, tuple(book.notes)
    )


def from_document(
    document: Document,
    path: Path,
    registry: Registry,
    flags: Mapping[str, str | None] | None = None,
    options: Mapping[str, Any] | None = None,
    locate: Locate | None = None,
    notes: tuple[Text, ...] = (),
) -> Project:
    given = {name: value for name, value in (flags or {}).items() if value is not None}
    document, in_file = dict(document), locate or file_locator(path, document)
    given |= {name: registry.absolute(given[name]) for name in ("norm", "demand") if name in given}
    # --norm swaps the whole standard, its flow method too if it has one.
    if "norm" in given and "demand" in document:
        with suppress(BadValueError, InputError):
            if "demand" in registry.norm(given["norm"]).definitions:
                del document["demand"]
    for name, value in given.items():
        if name != "pressure":
            document[name] = value
        elif isinstance(document.get("supply"), dict):
            document["supply"] = {**document["supply"], "pressure": value}
    flagged = {_FLAG_PATHS[name]: name for name in given}

    def place(keys: KeyPath) -> Text:
        return as_text(f"--{flagged[keys]}") if keys in flagged else in_file(keys)  # type: ignore[index]

    other_keys = partial(_other_keys, registry, document, path.parent)
    return build_project(document, place, path, registry, other_keys, dict(options or {}), notes)


def _other_keys(
    registry: Registry, named: Mapping[str, Any], folder: Path, kind: str, key: str
) -> frozenset[str]:
    """The keys of the norms in use; failing `key`, of every norm, so that a swap keeps it."""

    def keys(norms: list[Norm]) -> frozenset[str]:
        settings = (s for norm in norms for s in norm.settings.values())
        return frozenset(
            s.name for s in settings if s.per == kind or (s.kind == "load" and kind == "outlet")
        )

    in_use = []
    for reference in (named.get("norm"), named.get("demand")):
        with suppress(BadValueError, InputError):
            in_use += [registry.norm(reference, folder)] if isinstance(reference, str) else []
    return keys(in_use) if key in keys(in_use) else keys([*in_use, *registry.norms()])

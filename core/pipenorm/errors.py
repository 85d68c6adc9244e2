"""Bad input, with its place and cause."""

from collections.abc import Iterable

from attrs import frozen

from pipenorm.text import NOTHING, Lang, Text, as_text, say

MOST_FAULTS = 100


@frozen
class Fault:
    place: Text
    cause: Text

    def describe(self, lang: Lang = "en") -> str:
        return f"{self.place(lang)}: {self.cause(lang)}" if self.place.en else self.cause(lang)


class InputError(Exception):
    """Every fault found in a project, a norm or a flag."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(fault.describe() for fault in self.faults)


class BadValueError(ValueError):
    """A cause whose place the caller knows."""

    def __init__(self, en: Text | str, pt: str = "", /, **values: object) -> None:
        self.cause = en if isinstance(en, Text) else say(en, pt, **values)
        super().__init__(self.cause.en)


def refuse(place: object, cause: Text) -> InputError:
    return InputError([Fault(as_text(place), cause)])


class Faults:
    """Collects faults so that the user sees them all at once."""

    def __init__(self) -> None:
        self._found: dict[Fault, None] = {}

    def __bool__(self) -> bool:
        return bool(self._found)

    def add(self, place: object, cause: Text) -> None:
        self._found[Fault(as_text(place), cause)] = None
        if len(self._found) >= MOST_FAULTS:
            stop = say("stopped after {n} faults", "interrompido após {n} erros", n=MOST_FAULTS)
            raise InputError([*self._found, Fault(NOTHING, stop)])

    def absorb(self, error: InputError) -> None:
        for fault in error.faults:
            self.add(fault.place, fault.cause)

    def raise_any(self) -> None:
        if self._found:
            raise InputError(self._found)

"""Messages in English and Brazilian Portuguese."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Literal

from attrs import frozen

Lang = Literal["en", "pt"]
_SWAP_MARKS = str.maketrans(",.", ".,")


@frozen
class Text:
    en: str
    pt: str

    def __call__(self, lang: Lang) -> str:
        return self.pt if lang == "pt" else self.en

    def __str__(self) -> str:
        return self.en

    def __add__(self, other: "Text | str") -> "Text":
        other = as_text(other)
        return Text(self.en + other.en, self.pt + other.pt)


NOTHING = Text("", "")


def as_text(value: object) -> Text:
    if isinstance(value, Text):
        return value
    if isinstance(value, float):
        plain = f"{value:.6g}" if abs(value) < 1e6 else f"{value:.0f}"
        return Text(plain, plain.replace(".", ","))
    return Text(str(value), str(value))


def say(en: str, pt: str, /, **values: object) -> Text:
    """Fill both templates; floats take each language's decimal mark."""
    texts = {name: as_text(value) for name, value in values.items()}
    return Text(
        en.format(**{name: text.en for name, text in texts.items()}),
        pt.format(**{name: text.pt for name, text in texts.items()}),
    )


def number(value: float | None, digits: int, lang: Lang) -> str:
    if value is None:
        return "-"
    plain = f"{round(value, digits) + 0.0:,.{digits}f}"
    return plain.translate(_SWAP_MARKS) if lang == "pt" else plain


def listing(items: Iterable[object], most: int = 12) -> Text:
    texts = [as_text(item) for item in items]
    shown = Text(", ".join(t.en for t in texts[:most]), ", ".join(t.pt for t in texts[:most]))
    if len(texts) > most:
        return shown + say(" and {n} more", " e mais {n}", n=len(texts) - most)
    return shown


def suggest(name: str, known: Iterable[str]) -> Text:
    """The nearest known name, or else the known names, as the tail of a message."""
    names = {other.casefold(): other for other in known}
    if not names:
        return NOTHING
    # Matching is slow, and a typo rarely changes both ends of a name.
    pool = list(names)
    if len(pool) > 2000:
        ends = name.casefold()
        pool = [n for n in pool if n[:2] == ends[:2] or n[-2:] == ends[-2:]][:2000]
    if close := get_close_matches(name.casefold()[:80], pool, n=1):
        return say("; did you mean '{x}'?", "; você quis dizer '{x}'?", x=names[close[0]])
    return say("; known: {x}", "; conhecidos: {x}", x=listing(names.values(), 20))

"""Running the worked examples that a norm ships."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pipenorm import api
from pipenorm.errors import Fault, InputError
from pipenorm.rules.documents import Document, key_place, read_document, violations
from pipenorm.rules.norm import Norm
from pipenorm.rules.registry import Registry
from pipenorm.text import Text, say

EXPECT = ".expect.toml"
_FLAGS = ("--method", "--norm", "--demand", "--material", "--pressure", "--set")


def expectations(norm: Norm) -> list[Path]:
    return sorted((norm.path.parent / "examples").glob(f"*{EXPECT}"))


def project_of(expectation: Path) -> Path:
    return expectation.with_name(expectation.name.removesuffix(EXPECT) + ".toml")


def run_example(expectation: Path, norm: Norm, registry: Registry) -> Iterator[Fault]:
    try:
        document = read_document(expectation)
        if malformed := [
            Fault(key_place(expectation, keys), cause)
            for keys, cause in violations(document, "example")
        ]:
            yield from malformed
            return
        for index, run in enumerate(document["run"]):
            for cause in _differences(run, project_of(expectation), norm, registry):
                yield Fault(key_place(expectation, ("run", index)), cause)
    except InputError as error:
        yield from error.faults


def _differences(run: Document, path: Path, norm: Norm, registry: Registry) -> Iterator[Text]:
    verb, *rest = run["args"]
    if verb not in ("size", "check") or len(rest) % 2 or not set(rest[::2]) <= set(_FLAGS):
        yield say(
            "args are size or check, then any of {x}",
            "args são size ou check e depois {x}",
            x=" ".join(_FLAGS),
        )
        return
    pairs = list(zip(rest[::2], rest[1::2], strict=True))
    flags: dict[str, Any] = {flag[2:]: value for flag, value in pairs if flag != "--set"}
    options = dict(value.partition("=")[::2] for flag, value in pairs if flag == "--set")
    method, named = flags.pop("method", "least-cost"), read_document(path)
    # The example tests this very file, whatever is installed under its id.
    for key in ("norm", "demand"):
        if flags.get(key, named.get(key)) == norm.id:
            flags[key] = norm.path
    project = api.load(path, options=options, registry=registry, **flags)
    result = api.to_dict(api.size(project, method) if verb == "size" else api.check(project))
    found: list[tuple[str, Any, Any, Document]] = []
    if "exit" in run:
        found.append(("exit", int(not result["passed"]), run["exit"], {}))
    if "cost" in run:
        found.append(("cost", result["cost"], run["cost"], {"rel": 1e-6}))
    broken = {violation["rule"] for violation in result["violations"]}
    found += [
        ("violations", rule if rule in broken else None, rule, {})
        for rule in run.get("violations", ())
    ]
    segments = {segment["id"]: segment["sheet"] | segment for segment in result["segments"]}
    for field, wanted in run.get("field", {}).items():
        found += [
            (f"{name}.{field}", segments.get(name, {}).get(field), x, wanted)
            for name, x in wanted["values"].items()
        ]
    if not found:
        yield say("the run expects nothing", "a execução não espera nenhum valor")
    for name, got, value, tolerance in found:
        numbers = isinstance(got, int | float) and isinstance(value, int | float)
        if not (
            abs(got - value) <= tolerance.get("abs", 0) + tolerance.get("rel", 0) * abs(value)
            if numbers
            else got == value
        ):
            yield say("{n} is {g}, not {w}", "{n} é {g}, não {w}", n=name, g=got, w=value)

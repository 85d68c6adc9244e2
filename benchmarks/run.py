"""Prints the tables of docs/speed.md: `python benchmarks/run.py [highs] [scale] [peers] [start]`.

It needs the `bench` extra, and Linux or macOS to read a process's memory.
"""

import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
import tomllib
from pathlib import Path

import milp
import networks
import peers
import pipenorm
from pipenorm.basis import problem_of
from pipenorm.engine import design

ROOT = Path(__file__).parent.parent
COMMAND = [sys.executable, "-m", "pipenorm"]


def row(*cells):
    print(
        "| " + " | ".join(f"{c:.3g}" if isinstance(c, float) else str(c) for c in cells) + " |",
        flush=True,
    )


def table(*titles):
    print()
    row(*titles)
    row(*["---"] * len(titles))


def timed(work, repeats=7):
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def process(*command):
    """Seconds, peak MiB and standard output."""
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as child:
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    assert child.returncode == 0, command
    return (
        time.perf_counter() - began,
        usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10),
        output,
    )


def highs(folder):
    cases = {
        f"{medium} tree, 1,000, seed {seed}": networks.tree(1000, seed, medium)
        for medium in ("gas", "water")
        for seed in (1, 2, 3)
    }
    for seed in (1, 2, 3):
        tight = networks.tree(1000, seed, "water")
        tight["supply"]["pressure"] = "60 kPa"
        cases[f"the same at 60 kPa, seed {seed}"] = tight
    for name, stem in (
        ("gas tower", "gas-comgas-tower-open"),
        ("water building", "water-building"),
    ):
        text = next(ROOT.glob(f"norms/*/examples/{stem}.toml")).read_text(encoding="utf-8")
        cases[name] = tomllib.loads(text)
        cases[f"{name}, uniform"] = tomllib.loads(text.replace("uniform = false", ""))
    text = next(ROOT.glob("norms/*/examples/gas-sulgas-tower.toml")).read_text(encoding="utf-8")
    cases["Sulgás tower, nested uniform"] = tomllib.loads(re.sub(r', size = "[^"]*"', "", text))
    cases["thirty storeys, uniform"] = tomllib.loads(
        (ROOT / "examples/water-thirty-storeys.toml").read_text(encoding="utf-8")
    )
    table(
        "Network",
        "pipenorm, s",
        "HiGHS, s",
        "Times faster",
        "HiGHS proved it",
        "Cost over HiGHS's",
        "Our gap, %",
    )
    for name, document in cases.items():
        project = pipenorm.load(networks.write(document, folder / "case.json"))
        result, problem = pipenorm.size(project), problem_of(project)
        ours = timed(lambda problem=problem: design.size(problem, "least-cost"))
        cost, proved, theirs = milp.solve(project)
        if theirs < 2:
            theirs = statistics.median(milp.solve(project)[2] for _ in range(5))
        gap = 100 * (1 - result.cost_lower_bound / result.cost)
        row(
            name,
            ours,
            theirs,
            round(theirs / ours),
            "yes" if proved else "no",
            f"{result.cost / cost:.6f}",
            gap,
        )


def scale(folder):
    table("Network", "Segments", "Seconds", "Growth", "MiB", "Growth", "Gap, %")
    for shape, medium in (
        (networks.tree, "gas"),
        (networks.tree, "water"),
        (networks.chain, "gas"),
        (networks.star, "gas"),
    ):
        before = None
        for count in (1000, 10_000, 100_000):
            path = folder / "network.toml"
            # Written by a process of its own: a child's peak memory starts from its parent's.
            network = f"n.{shape.__name__}({count}, 1, {medium!r})"
            code = f"import networks as n, pathlib as p; n.write({network}, p.Path({str(path)!r}))"
            subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parent, check=True)
            runs = [
                process(*COMMAND, "size", path, "-o", folder / "result.json")[:2]
                for _ in range(3 if count < 100_000 else 1)
            ]
            seconds, memory = (statistics.median(column) for column in zip(*runs, strict=True))
            with (folder / "result.json").open() as file:
                head = json.loads("".join(next(file) for _ in range(10)).rstrip(",\n") + "}")
            growth = (seconds / before[0], memory / before[1]) if before else ("", "")
            gap = 100 * (1 - head["cost_lower_bound"] / head["cost"])
            row(
                f"{medium} {shape.__name__}",
                f"{count:,}",
                seconds,
                growth[0],
                round(memory),
                growth[1],
                f"{gap:.4f}",
            )
            before = seconds, memory


def against_peers(folder):
    table("Tree of 10,000", "Solver", "Whole process, s", "Without imports, s")
    for medium, peer, name in (("water", "wntr", "tree.inp"), ("gas", "pandapipes", "net.json")):
        document = networks.tree(10_000, 1, medium)
        result = pipenorm.size(networks.write(document, folder / "tree.toml"))
        sizes = {segment.end: segment.size for segment in result.segments}
        for segment in document["segment"]:
            segment["size"] = sizes[segment["to"]]
        (pipenorm.write if peer == "wntr" else peers.write_pandapipes)(result, folder / name)
        for solver, path in (
            ("pipenorm", networks.write(document, folder / "tree.toml")),
            (peer, folder / name),
        ):
            runs = [process(sys.executable, peers.__file__, solver, path) for _ in range(5)]
            inner = statistics.median(float(run[2].split()[-1]) for run in runs)
            row(medium, solver, statistics.median(run[0] for run in runs), inner)


def start(_):
    imports = [sys.executable, "-c", "import numpy, jsonschema, attrs, pluggy, typer"]
    pairs = [
        (process(*COMMAND, "size", ROOT / "examples/house.toml")[0], process(*imports)[0])
        for _ in range(21)
    ]
    ours, theirs = (statistics.median(column) for column in zip(*pairs, strict=True))
    table("The house, s", "The five imports, s", "Ratio")
    row(ours, theirs, ours / theirs)


if __name__ == "__main__":
    parts = {"start": start, "scale": scale, "peers": against_peers, "highs": highs}
    with tempfile.TemporaryDirectory() as scratch:
        for part in sys.argv[1:] or parts:
            parts[part](Path(scratch))

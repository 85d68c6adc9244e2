"""Seeded networks, as project documents. The prices are made up."""

import json
import random

STEEL = {
    "15": 22,
    "20": 29,
    "25": 43,
    "32": 55,
    "40": 63,
    "50": 91,
    "65": 113,
    "80": 152,
    "100": 210,
}
PVC = {
    "20": 3.5,
    "25": 4,
    "32": 8.5,
    "40": 13.4,
    "50": 14.7,
    "60": 24.2,
    "75": 40,
    "85": 56,
    "110": 88,
}
MEDIA = {
    "gas": ("comgas", "steel-5580-m", "20 mbar", STEEL),
    "water": ("nbr5626", "pvc-5648", "200 kPa", PVC),
}


def _project(medium, segments, outlets):
    norm, material, pressure, prices = MEDIA[medium]
    return {
        "format": 1,
        "norm": norm,
        "material": material,
        "supply": {"node": "n0", "pressure": pressure},
        "segment": segments,
        "outlet": outlets,
        "prices": {material: prices},
    }


def _segment(rng, above, node, scale=1.0, fittings=True):
    length = round(rng.uniform(1, 8) * scale, 4)
    row = {"from": f"n{above}", "to": f"n{node}", "length": length}
    row["rise"] = round(rng.uniform(-0.15, 0.15) * length, 4)
    if fittings:
        row["fittings"] = {"elbow-90": rng.randint(0, 2), "tee-run": 1}
    return row


def _outlets(rng, medium, nodes, total):
    """Flows that add up to about `total`, in m3/h of gas or L/s of water."""
    unit = "m3/h" if medium == "gas" else "L/s"
    each = total / len(nodes)
    return [{"node": f"n{n}", "flow": f"{rng.uniform(0.3, 1.7) * each:.6g} {unit}"} for n in nodes]


def tree(count, seed=1, medium="gas"):
    """Each segment hangs from any node before it, and every dead end has an outlet.

    Up to 1,000 segments the loads are those of appliances. Beyond, their total stays
    what one pipe of the catalogue can carry to each branch of the supply.
    """
    rng = random.Random(seed)
    feeders = [rng.randrange(node) for node in range(1, count + 1)]
    segments = [_segment(rng, above, node + 1) for node, above in enumerate(feeders)]
    leaves = sorted(set(range(1, count + 1)) - set(feeders))
    total = min(0.7 * len(leaves), 350) if medium == "gas" else min(0.1 * len(leaves), 22)
    return _project(medium, segments, _outlets(rng, medium, leaves, total))


def chain(count, seed=1, medium="gas"):
    """One line of about 450 m with an outlet at every node."""
    rng = random.Random(seed)
    segments = [_segment(rng, n, n + 1, 100 / count, fittings=False) for n in range(count)]
    total = 30 if medium == "gas" else 4
    return _project(medium, segments, _outlets(rng, medium, range(1, count + 1), total))


def star(count, seed=1, medium="gas"):
    """A feeder, then one node with all the other segments as its branches."""
    rng = random.Random(seed)
    segments = [
        _segment(rng, 0, 1),
        *(_segment(rng, 1, n, 30) | {"rise": 0} for n in range(2, count + 1)),
    ]
    total = 200 if medium == "gas" else 20
    return _project(medium, segments, _outlets(rng, medium, range(2, count + 1), total))


def write(document, path):
    """As TOML with a row a line, which is how people write it; or as JSON."""

    def inline(value):
        if isinstance(value, dict):
            return "{ " + ", ".join(f'"{k}" = {inline(v)}' for k, v in value.items()) + " }"
        if isinstance(value, list):
            return "[\n" + "".join(f"  {inline(item)},\n" for item in value) + "]"
        return json.dumps(value)

    lines = (f"{key} = {inline(value)}" for key, value in document.items())
    path.write_text(json.dumps(document) if path.suffix == ".json" else "\n".join(lines))
    return path

"""The network as a picture: isometric where it has coordinates, else a riser diagram."""

import math
from collections import deque
from collections.abc import Hashable, Sequence

from attrs import frozen

from pipenorm.engine.network import SUPPLY
from pipenorm.engine.result import Result
from pipenorm.readers.vocabulary import written
from pipenorm.reports.scene import (
    FAIL,
    FAINT,
    INK,
    PALETTE,
    Dot,
    Label,
    Line,
    Point,
    Scene,
    clip,
    text_width,
)
from pipenorm.reports.tables import failing, pipe_lengths
from pipenorm.text import Lang, Text, say

MOST_DRAWN = 2000
COLUMNS, PITCH, CELL = 9, 30.0, 76.0


@frozen
class Stroke:
    """A segment as a polyline, in columns and rows; its last leg carries the labels."""

    index: int
    points: tuple[Point, ...]
    remark: str = ""


def _colours(result: Result) -> dict[tuple[str, str], str]:
    return {size: PALETTE[index % len(PALETTE)] for index, size in enumerate(pipe_lengths(result))}


def _legend(result: Result, scene: Scene, lang: Lang) -> float:
    entries = {
        clip(f"{material} {size}", 240): colour
        for (material, size), colour in _colours(result).items()
    }
    if not result.passed:
        entries[Text("! fails a limit", "! não atende a um limite")(lang)] = FAIL
    return scene.legend(entries, 4)


class RiserLayout:
    """The main line is upright and branches run to the right, one row for each dead end.

    A branch too long for the page goes on in a diagram of its own, below.
    With `fold`, a block copy drawn before with the same sizes is only named.
    """

    def __init__(self, result: Result, fold: bool = False, most: int = MOST_DRAWN) -> None:
        self.network = network = result.design.evaluation.problem.network
        self.strokes: list[Stroke] = []
        self.origins: list[tuple[Point, str]] = []
        self.rows = 0
        self.kept = self._kept(result, most)
        failed = failing(result)
        self.shape: list[int] = [0] * len(network)
        shapes: dict[Hashable, int] = {}
        for index in reversed(range(len(network)) if fold else ()):
            segment, below = (
                result.segments[index],
                (self.shape[child] for child in network.children[index]),
            )
            # A copy with a failure is always drawn.
            key = (network.segments[index], segment.size, segment.id in failed and index, *below)
            self.shape[index] = shapes.setdefault(key, len(shapes) + 1)
        self.first_drawn: dict[int, str] = {}
        self.pending = deque(
            [
                (
                    network.supply,
                    [
                        i
                        for i, above in enumerate(network.parent)
                        if above == SUPPLY and i in self.kept
                    ],
                )
            ]
        )
        while self.pending:
            self._diagram(result, *self.pending.popleft())

    def _kept(self, result: Result, most: int) -> set[int]:
        """Of a huge network, the critical path, then the paths to its failures."""
        network = self.network
        if len(network) <= most:
            return set(range(len(network)))
        index_of, kept = {name: index for index, name in enumerate(network.ids)}, set[int]()
        for name in (
            *(result.critical_path or network.ids[:1])[-1:],
            *(v.segment for v in result.violations[:200]),
        ):
            kept.update(
                [i for i in network.path(index_of[name]) if i not in kept][: most - len(kept)]
            )
        return kept

    def _below(self, index: int) -> list[int]:
        """Largest first."""
        kept = [child for child in self.network.children[index] if child in self.kept]
        return sorted(kept, key=lambda child: child - self.network.stop[child])

    def _diagram(self, result: Result, node: str, heads: list[int]) -> None:
        first, top, ids = len(self.strokes), self.rows, self.network.ids
        depth = min(ids[head].count("/") for head in heads)
        row, rise = top, 0.0
        while True:
            main = max(
                (h for h in heads if ids[h].count("/") == depth),
                key=lambda h: self.network.stop[h] - h,
                default=None,
            )
            self.rows = row
            for head in sorted(h for h in heads if h != main):
                self._branch(head, 0, row)
            self.rows = max(self.rows, row + 1)
            if main is None:
                break
            self.rows += self.rows == row + 1
            self.strokes.append(Stroke(main, ((0, row), (0, self.rows - 1), (0, self.rows))))
            row, rise, heads = self.rows, rise + result.segments[main].rise, self._below(main)
        origin = (0.0, float(top))
        if rise > 0:
            flip = top + self.rows - 1
            self.strokes[first:] = [
                Stroke(s.index, tuple((x, flip - y) for x, y in s.points), s.remark)
                for s in self.strokes[first:]
            ]
            origin = (0.0, float(flip - top))
        self.origins.append((origin, node))
        self.rows += 1

    def block_entered(self, index: int) -> str:
        """The block copy that a segment leads into, if its feeder isn't in it."""
        above, prefix = self.network.parent[index], self.network.ids[index].rpartition("/")[0]
        return (
            prefix
            if above == SUPPLY or self.network.ids[above].rpartition("/")[0] != prefix
            else ""
        )

    def _branch(self, index: int, column: int, from_row: int) -> None:
        row, network = self.rows, self.network
        # A branch below its node leaves it on a slant, clear of the main line.
        lead: tuple[Point, ...] = ((column, row),)
        if row != from_row:
            lead = (
                ((column, from_row), (0.15, from_row + 0.5), (0.15, row))
                if column == 0
                else ((column, from_row), *lead)
            )
        below, remark = self._below(index), ""
        prefix = self.block_entered(index)
        if (
            self.shape[index]
            and prefix
            and below
            and (twin := self.first_drawn.setdefault(self.shape[index], prefix)) != prefix
        ):
            below, remark = [], f"= {twin}"
        if below and column + 1 >= COLUMNS:
            self.pending.append((network.ends[index], below))
            below, remark = [], f"... {network.ends[index]}"
        self.strokes.append(Stroke(index, (*lead, (column + 1, row)), remark))
        for child in below:
            self._branch(child, column + 1, row)
        self.rows += not below


def riser_diagram(result: Result, lang: Lang, fold: bool = False) -> Scene:
    layout, colours, failed = RiserLayout(result, fold), _colours(result), failing(result)
    network, segments = layout.network, result.segments
    title = Text("Riser diagram", "Esquema vertical")
    if len(layout.kept) < len(segments):
        title += say(
            ": {a} of {b} segments, to the critical point and the failures",
            ": {a} de {b} trechos, até o ponto crítico e as falhas",
            a=len(layout.kept),
            b=len(segments),
        )
    ends = {
        int(i): written("fixture", o.fixture or "", lang)
        for i, o in zip(network.outlet_segment, network.outlets, strict=True)
    }
    left, columns = 120.0, max(stroke.points[-1][0] for stroke in layout.strokes)
    cell = min(130.0, max(CELL, 560 / max(columns, 1)))
    scene = Scene(title(lang), max(left + cell * columns + 170, 420))
    top = _legend(result, scene, lang) + 22

    def at(point: Point) -> Point:
        return left + cell * point[0], top + PITCH * point[1]

    for stroke in layout.strokes:
        segment, points = segments[stroke.index], tuple(map(at, stroke.points))
        bad = segment.id in failed
        colour = FAIL if bad else colours[segment.material, segment.size]
        scene.lines.append(
            Line(
                points,
                colour,
                3 if bad else 2,
                hint=f"{segment.id}: {segment.material} {segment.size}",
            )
        )
        scene.dots.append(
            Dot(points[-1], FAIL if bad else INK, 3.5 if stroke.index in ends else 1.8)
        )
        (x0, y0), (x1, y1), size = points[-2], points[-1], "! " * bad + segment.size
        if x0 == x1:
            middle = (y0 + y1) / 2
            scene.labels.append(Label((x1 - 8, middle - 2), clip(segment.id, left - 14), "end"))
            scene.labels.append(Label((x1 - 8, middle + 10), clip(size, left - 14), "end", colour))
            continue
        x0 = max(x0, at((0.15, 0))[0])
        name = segment.id if layout.block_entered(stroke.index) else segment.id.rpartition("/")[2]
        scene.labels.append(
            Label(((x0 + x1) / 2, y1 - 5), clip(name, x1 - x0 - 6, 9), "middle", size=9)
        )
        scene.labels.append(
            Label(((x0 + x1) / 2, y1 + 11), clip(size, x1 - x0 - 6, 9), "middle", colour, 9)
        )
        if stroke.remark or not network.children[stroke.index]:
            scene.labels.append(
                Label(
                    (x1 + 7, y1 + 3),
                    clip(stroke.remark or ends.get(stroke.index, ""), 160, 9),
                    size=9,
                )
            )
    for origin, node in layout.origins:
        x, y = at(origin)
        scene.dots.append(Dot((x, y), INK, 5))
        scene.labels.append(Label((x - 10, y + 3), clip(node, left - 14), "end"))
    scene.height = top + PITCH * (layout.rows - 1)
    # A page may end between two rows, but not through a label of the main line.
    boxes = sorted(label.box[1::2] for label in scene.labels if label.anchor == "end")
    cuts = (top + PITCH * (row + 0.5) for row in range(layout.rows - 1))
    scene.breaks = [y for y in cuts if not any(low < y < high for low, high in boxes)]
    return scene


def has_coordinates(result: Result) -> bool:
    return len(result.segments) <= MOST_DRAWN and all(
        segment.end_xyz for segment in result.segments
    )


def _project(xyz: Sequence[float] | None) -> Point:
    x, y, z = xyz or (0, 0, 0)
    return (x + y) * math.sqrt(3) / 2, (x - y) / 2 - z


def isometric(result: Result, lang: Lang) -> Scene:
    """To scale, in the segments' colours. A label that finds no room is left to the colour."""
    colours, failed = _colours(result), failing(result)
    runs = [(_project(s.start_xyz), _project(s.end_xyz)) for s in result.segments]
    xs, ys = zip(*(point for run in runs for point in run), strict=True)
    span = max(max(xs) - min(xs), 1.7 * (max(ys) - min(ys)), 1e-9)
    typical = sorted(math.dist(*run) for run in runs)[len(runs) // 2] or span
    scale = min(max(700 / span, 50 / typical), 5000 / span)
    scene = Scene(
        Text("Isometric", "Isométrico")(lang), max((max(xs) - min(xs)) * scale + 260, 480)
    )
    top = _legend(result, scene, lang) + 50
    scene.height = top + (max(ys) - min(ys)) * scale + 50
    for name, axis in zip("XYZ", ((1, 0, 0), (0, 1, 0), (0, 0, 1)), strict=True):
        dx, dy = _project(axis)
        scene.lines.append(Line(((16, top + 4), (16 + 24 * dx, top + 4 + 24 * dy)), FAINT))
        scene.labels.append(Label((16 + 33 * dx, top + 8 + 33 * dy), name, "middle"))
    placed = [
        tuple((130 + (x - min(xs)) * scale, top + (y - min(ys)) * scale) for x, y in run)
        for run in runs
    ]
    taken = {
        (int((a[0] + (b[0] - a[0]) * t / steps) // 4), int((a[1] + (b[1] - a[1]) * t / steps) // 4))
        for a, b in placed
        for steps in [int(math.dist(a, b) / 2) + 1]
        for t in range(steps + 1)
    }
    order = sorted(range(len(runs)), key=lambda index: result.segments[index].id not in failed)
    scene.dots.append(Dot(placed[0][0], INK, 5))
    for index in reversed(order):
        segment, bad = result.segments[index], result.segments[index].id in failed
        colour = FAIL if bad else colours[segment.material, segment.size]
        scene.lines.append(
            Line(
                placed[index],
                colour,
                3.5 if bad else 2.2,
                hint=f"{segment.id}: {segment.material} {segment.size}",
            )
        )
        scene.dots.append(Dot(placed[index][1], FAIL if bad else INK))
    for index in order:
        segment, bad = result.segments[index], result.segments[index].id in failed
        texts = (f"{clip(segment.id, 70)}: {clip(segment.size, 50)}", clip(segment.size, 60))
        _place_label(
            scene, taken, placed[index], ["! " * bad + text for text in texts], FAIL if bad else INK
        )
    return scene


def _place_label(
    scene: Scene,
    taken: set[tuple[int, int]],
    run: Sequence[Point],
    texts: Sequence[str],
    colour: str,
) -> None:
    (x0, y0), (x1, y1) = run
    for text in texts:
        for share in (0.5, 0.3, 0.7):
            for dx, dy, anchor in (
                (8, -6, "start"),
                (-8, -6, "end"),
                (8, 14, "start"),
                (-8, 14, "end"),
                (0, -9, "middle"),
                (0, 17, "middle"),
            ):
                label = Label(
                    (x0 + (x1 - x0) * share + dx, y0 + (y1 - y0) * share + dy), text, anchor, colour
                )
                left, top, right, bottom = (int(edge // 4) for edge in label.box)
                cells = {(x, y) for x in range(left, right + 1) for y in range(top, bottom + 1)}
                if (
                    cells.isdisjoint(taken)
                    and label.box[0] > 0
                    and label.box[0] + text_width(text) < scene.width
                ):
                    taken |= cells
                    scene.labels.append(label)
                    return


def network_picture(result: Result, lang: Lang) -> Scene:
    return isometric(result, lang) if has_coordinates(result) else riser_diagram(result, lang)

#!/usr/bin/env python3
"""Compare every measure that KLayout has too, on seeded random layouts.

On rectilinear layouts the two lists of places must be equal, except that a pair of two layers may
be hidden behind a nearer pair that is reported. On slanted edges KLayout rounds
distances to whole units where psmdrc is exact, and each rounds the corners that merging makes. So
there a place is missed if KLayout marks it even at a limit two units lower, and false if KLayout
does not mark it even at a limit two units higher. Differences at a corner that grazes another
edge, or that vanish when KLayout's layout is magnified, are counted and set aside: there rounding, or where an edge is taken to end, decides. They
fail the run if they exceed one place in 2,000.

KLayout is wrong in three ways, which are allowed for. It breaks a parallel run at a jog, it takes a
rounded right angle for a sharp corner, and in the square metric it misses the corner of a slanted zone.
"""
import argparse
import math
import random
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from klayout import db
from peer import boxes, features, long_runs, reported, unmatched

Marks = Callable[[db.Region, db.Region, int], list[db.Box]]
METRICS = {"euclidean": db.Metrics.Euclidian, "projected": db.Metrics.Projection, "square": db.Metrics.Square}
SLACK = 2


def distance_rules(name: str, metric: db.Metrics) -> dict[str, Marks]:
    return {
        f"width(a, metric = {name})": lambda a, _, d: boxes(a.width_check(d, False, metric)),
        f"space(a, metric = {name})": lambda a, _, d: boxes(a.space_check(d, False, metric)),
        f"notch(a, metric = {name})": lambda a, _, d: boxes(a.notch_check(d, False, metric)),
        f"separation(a, b, metric = {name})": lambda a, b, d: boxes(a.separation_check(b, d, False, metric)),
        f"enclosure(a, b, metric = {name})": lambda a, b, d: boxes(
            b.enclosing_check(a, d, False, metric), (a - b).merged(False, 0)
        ),
    }


def rules() -> list[tuple[str, Marks, int]]:
    """Each check as a deck spells it, KLayout's marks for it, and its limit."""
    lengths: dict[str, Marks] = {
        "space(a, parallel-run = 130nm - LIMIT)": lambda a, _, d: boxes(a.space_check(d, min_projection=130 - d)),
        "length(a)": lambda a, _, d: [e.bbox() for p in a.each() for e in p.each_edge() if e.sq_length() < d * d],
    }
    for name, metric in METRICS.items():
        lengths |= distance_rules(name, metric)
    found = [(f"{text} >= LIMIT".replace("LIMIT", f"{d}nm"), marks, d) for text, marks in lengths.items() for d in (20, 47, 110)]
    found.append(("area(a) >= 8100nm2", lambda a, _, side: boxes(a.with_area(0, side * side, False)), 90))
    found.append(("off-grid(a, grid = 20nm) == 0", lambda a, _, d: boxes(a.grid_check(20, 20)), 0))
    found.append(("off-angle(a, step = 90deg) == 0", lambda a, _, d: boxes(a.edges().with_angle(db.Edges.OrthoEdges, True)), 0))
    return found


def polygon(rng: random.Random, style: str) -> db.Polygon:
    x, y = 10 * rng.randrange(60), 10 * rng.randrange(60)
    width, height = 10 * rng.randint(1, 22), 10 * rng.randint(1, 22)
    if style == "rectilinear" or rng.random() < 0.3:
        return db.Polygon(db.Box(x, y, x + width, y + height))
    if style == "diagonal":
        corners = rng.choice([
            [(0, 0), (width, width), (width - height, width + height), (-height, height)],
            [(0, 0), (width, 0), (width + height, height), (height, height)],
            [(0, 0), (width, 0), (0, width)],
        ])
        return db.Polygon([db.Point(*corner) for corner in corners]).transformed(db.Trans(rng.randrange(4), rng.random() < 0.5, x, y))
    count = rng.randint(3, 7)
    rays = [((i + rng.uniform(0, 0.45)) * math.tau / count, rng.uniform(30, 140)) for i in range(count)]
    return db.Polygon([db.Point(x + round(r * math.cos(t)), y + round(r * math.sin(t))) for t, r in rays])


def draw(path: Path, seed: int, cells: int) -> None:
    rng, layout = random.Random(seed), db.Layout()
    for index in range(cells):
        style = ("rectilinear", "diagonal", "any")[index % 3]
        cell = layout.create_cell(f"{style}.{index}")
        for layer in (1, 2):
            region = db.Region([polygon(rng, style) for _ in range(rng.randint(2, 16))])
            # Merged here, since the two tools would round the crossings of odd angles differently.
            cell.shapes(layout.layer(layer, 0)).insert(region.merged() if style == "any" else region)
    layout.write(str(path))


def differences(ours: list[db.Box], marks: Marks, a: db.Region, b: db.Region, limit: int, exact: bool, two_layers: bool) -> tuple[list[db.Box], list[db.Box]]:
    """The missed places and the false ones."""
    theirs = marks(a, b, limit)
    if exact:
        missed = list(Counter(theirs) - Counter(ours))
        return unmatched(missed, ours) if two_layers else missed, list(Counter(ours) - Counter(theirs))
    missed, false = unmatched(theirs, ours, SLACK), unmatched(ours, theirs, SLACK)
    if missed:
        in_doubt = unmatched(missed, marks(a, b, limit - SLACK))
        missed = [place for place in missed if place not in in_doubt]
    return missed, unmatched(false, marks(a, b, limit + SLACK), SLACK) if false else []


def grazes(a: db.Region, b: db.Region) -> list[db.Box]:
    """The corners that lie within a unit of some edge other than their own two."""
    edges = [edge for layer in (a, b) for shape in layer.each() for edge in shape.each_edge()]
    corners = [edge.p1 for edge in edges]
    return [db.Box(p, p) for p in corners if sum(edge.euclidian_distance(p) <= 1 for edge in edges) > 2]


def rounded_right_angles(a: db.Region, b: db.Region) -> list[db.Box]:
    """Where two edges meet that could be square but for the rounding of their ends."""
    edges = [edge for layer in (a, b) for shape in layer.each() for edge in shape.each_edge()]
    points = (
        e.intersection_point(f)
        for index, e in enumerate(edges)
        for f in edges[:index]
        if 0 < abs(e.d().sprod(f.d())) <= min(math.sqrt(2) * (e.length() + f.length() + 1), (e.length() + 1) * (f.length() + 1) / 4)
    )
    return [db.Box(p, p) for p in points if p is not None]


def unexplained(false: list[db.Box], text: str, marks: Marks, a: db.Region, b: db.Region, limit: int, exact: bool) -> list[db.Box]:
    """The places that KLayout does not mark, less those that it is known to miss."""
    if "parallel-run" in text and exact:
        return unmatched(false, long_runs(a.space_check(limit, False, db.Metrics.Projection), 130 - limit))
    if "parallel-run" in text:
        return unmatched(false, boxes(a.space_check(limit + SLACK)), SLACK)
    if "square" in text and not exact:
        return unmatched(false, marks(a, b, math.ceil(limit * math.sqrt(2)) + SLACK), SLACK)
    return false


def magnified(marks: Marks, a: db.Region, b: db.Region, limit: int) -> list[db.Box]:
    """KLayout's marks where its rounding is a hundred times finer."""
    up = db.ICplxTrans(100.0)
    return [box.transformed(up.inverted()) for box in marks(a.transformed(up), b.transformed(up), 100 * limit)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--cells", type=int, default=300)
    args = parser.parse_args()
    binary, seed, cells = args.binary, args.seed, args.cells
    checks = rules()
    with tempfile.TemporaryDirectory() as scratch:
        deck, path = Path(scratch, "random.rule"), Path(scratch, "random.gds")
        lines = (f"check R{index}: {text}\n" for index, (text, _, _) in enumerate(checks))
        deck.write_text("layer a = 1/0\nlayer b = 2/0\n" + "".join(lines))
        draw(path, seed, cells)
        layout = db.Layout()
        layout.read(str(path))
        _, places = reported(binary, deck, path, layout.dbu)
    compared = wrong = grazing = 0
    for cell in layout.top_cells():
        a, b, exact = features(cell, 1), features(cell, 2), cell.name.startswith("rectilinear")
        for index, (text, marks, limit) in enumerate(checks):
            ours = places[cell.name, f"R{index}"]
            missed, false = differences(ours, marks, a, b, limit, exact, "a, b" in text)
            false = false and unexplained(false, text, marks, a, b, limit, exact)
            missed = unmatched(missed, rounded_right_angles(a, b), SLACK) if missed and not exact else missed
            if (missed or false) and not exact:
                spots, before = grazes(a, b), len(missed) + len(false)
                # The end of an edge bears on a parallel run from as far away as the run is long.
                reach = 130 if "parallel-run" in text else 0
                missed, false = unmatched(missed, spots, reach), unmatched(false, spots, reach)
                if (missed or false) and "metric" in text:
                    finer = magnified(marks, a, b, limit)
                    gone = unmatched(missed, finer, SLACK)
                    missed, false = [place for place in missed if place not in gone], unmatched(false, finer, SLACK)
                grazing += before - len(missed) - len(false)
            compared, wrong = compared + len(ours), wrong + len(missed) + len(false)
            if missed or false:
                print(f"{cell.name}: {text}: missed {missed}, false {false}")
    print(f"seed {seed}: {compared} places of {len(checks)} checks in {cells} cells; {wrong} missed or false, {grazing} set aside")
    sys.exit(wrong > 0 or 2000 * grazing >= compared)


if __name__ == "__main__":
    main()

"""Layouts that make careless algorithms quadratic or deep, for speed.py and cliffs.py. Lengths are nanometres.

usage: awkward.py NAME COUNT FILE.gds
"""
import math
import random
import sys
from collections.abc import Iterable
from itertools import pairwise

from klayout import db

TRIANGLE = [db.Box(0, 0, 100, 100), db.Box(170, 0, 270, 100), db.Box(85, 175, 185, 275)]
Shape = db.Box | db.Path | db.Polygon


def new_cell(layout: db.Layout, name: str, shapes: Iterable[Shape]) -> db.Cell:
    cell = layout.create_cell(name)
    for shape in shapes:
        cell.shapes(layout.layer(1, 0)).insert(shape)
    return cell


def fill(parent: db.Cell, child: db.Cell, pitch: int, side: int) -> None:
    parent.insert(db.CellInstArray(child.cell_index(), db.Trans(), db.Vector(pitch, 0), db.Vector(0, pitch), side, side))


def mesh(holes: int) -> db.Layout:
    """Crossing wires that merge into one polygon, with an island in each hole."""
    layout, side = db.Layout(), math.isqrt(holes - 1) + 1
    wires = [db.Box(0, 400 * i, 400 * side + 100, 400 * i + 100) for i in range(side + 1)]
    top = new_cell(layout, "TOP", wires + [db.Box(w.bottom, w.left, w.top, w.right) for w in wires])
    fill(top, new_cell(layout, "ISLAND", [db.Box(170, 170, 330, 330)]), 400, side)
    return layout


def contacts(count: int) -> db.Layout:
    """75 nm from their neighbours, and 106 nm across the diagonal."""
    layout = db.Layout()
    fill(new_cell(layout, "TOP", []), new_cell(layout, "CONTACT", [db.Box(0, 0, 65, 65)]), 140, math.isqrt(count))
    return layout


def tiny_cells(count: int) -> db.Layout:
    layout = db.Layout()
    for index in range(count):
        new_cell(layout, f"C{index}", TRIANGLE)
    return layout


def deep(levels: int) -> db.Layout:
    layout = db.Layout()
    child = new_cell(layout, "L0", TRIANGLE)
    for level in range(1, levels):
        parent = new_cell(layout, f"L{level}", TRIANGLE)
        parent.insert(db.CellInstArray(child.cell_index(), db.Trans(340, 0)))
        child = parent
    return layout


def flat(shapes: Iterable[Shape]) -> db.Layout:
    layout = db.Layout()
    new_cell(layout, "TOP", shapes)
    return layout


def wire(*points: tuple[int, int]) -> db.Path:
    return db.Path([db.Point(*point) for point in points], 100)


def round_pad(corners: int) -> db.Layout:
    angles = (2 * math.pi * corner / corners for corner in range(corners))
    return flat([db.Polygon([db.Point(round(60_000 * math.cos(a)), round(60_000 * math.sin(a))) for a in angles])])


def nested_wires(count: int) -> db.Layout:
    return flat(wire((0, far), (far, far), (far, 0)) for far in range(1000, 1000 + 220 * count, 220))


def slanted_wires(count: int) -> db.Layout:
    """Their length grows with their number, so that each one's box meets those of all the others."""
    return flat(wire((0, 311 * i), (311 * count, 311 * (count + i))) for i in range(count))


def stacked(copies: int) -> db.Layout:
    return flat(TRIANGLE * copies)


def sliced_wire(slices: int) -> db.Layout:
    return flat([db.Box(5 * i, 0, 5 * i + 5, 100) for i in range(slices)])


def capped_comb(teeth: int) -> db.Layout:
    """One polygon, with a triangle on each tooth."""
    comb = db.Region([db.Polygon(db.Box(0, 0, 600 * teeth, 100)), *(db.Polygon(db.Box(600 * i, 0, 600 * i + 200, 500)) for i in range(teeth))])
    cap = db.Polygon([db.Point(150, 450), db.Point(250, 600), db.Point(350, 450)])
    return flat([*comb.merged().each(), *(cap.moved(600 * i, 0) for i in range(teeth))])


def chamfered_mesh(holes: int) -> db.Layout:
    """A power mesh with one slanted edge, and an odd cycle in each hole."""
    side = math.isqrt(holes)
    bars = [db.Box(0, 800 * i, 800 * side + 100, 800 * i + 100) for i in range(side + 1)]
    chamfer = db.Polygon([db.Point(0, 0), db.Point(0, 100), db.Point(-100, 0)])
    inside = [db.Box(200, 200, 700, 300), db.Box(200, 400, 400, 600), db.Box(500, 400, 700, 600)]
    islands = [box.moved(800 * i, 800 * j) for box in inside for i in range(side) for j in range(side)]
    return flat([*bars, *(db.Box(bar.bottom, bar.left, bar.top, bar.right) for bar in bars), chamfer, *islands])


def staggered_fill(count: int) -> db.Layout:
    side = math.isqrt(count)
    return flat(db.Box(0, 0, 300, 300).moved(420 * i + 210 * (j % 2), 420 * j) for i in range(side) for j in range(side))


def random_logic(wires: int) -> db.Layout:
    """Short wires, 30 nm wide, that bend at random on a grid of 100 nm and take a third of it. Nothing repeats."""
    rng, side = random.Random(1), math.isqrt(16 * wires)
    taken: set[complex] = set()
    boxes = []
    while wires:
        at, heading = complex(rng.randrange(side), rng.randrange(side)), rng.choice([1, 1j])
        path = [at]
        for _ in range(rng.randrange(2, 8)):
            heading *= rng.choices([1, 1j, -1j], [10, 1, 1])[0]
            path.append(path[-1] + heading)
        if taken.isdisjoint(path):
            taken.update(path)
            wires -= 1
            boxes += [db.Box(*(100 * int(it) for it in (a.real, a.imag, b.real, b.imag))).enlarged(15) for a, b in pairwise(path)]
    return flat(db.Region([db.Polygon(box) for box in boxes]).merged().each())


LAYOUTS = (
    mesh, contacts, tiny_cells, deep, round_pad, nested_wires, slanted_wires, stacked, chamfered_mesh, staggered_fill, random_logic,
    sliced_wire, capped_comb,
)

if __name__ == "__main__":
    name, count, path = sys.argv[1:]
    {draw.__name__: draw for draw in LAYOUTS}[name](int(count)).write(path)

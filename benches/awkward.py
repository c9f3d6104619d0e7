"""Layouts that make careless algorithms quadratic or deep, for speed.py. Lengths are nanometres.

usage: awkward.py NAME COUNT FILE.gds
"""
import math
import sys

from klayout import db

TRIANGLE = [db.Box(0, 0, 100, 100), db.Box(170, 0, 270, 100), db.Box(85, 175, 185, 275)]


def new_cell(layout: db.Layout, name: str, boxes: list[db.Box]) -> db.Cell:
    cell = layout.create_cell(name)
    for box in boxes:
        cell.shapes(layout.layer(1, 0)).insert(box)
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


if __name__ == "__main__":
    name, count, path = sys.argv[1:]
    {draw.__name__: draw for draw in (mesh, contacts, tiny_cells, deep)}[name](int(count)).write(path)

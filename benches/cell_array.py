"""One library cell as a square array, with every other row flipped about its rail.

usage: cell_array.py LIBRARY.gds CELL SIDE FILE.gds
"""
import sys

from klayout import db


def main(library: str, name: str, side: str, path: str) -> None:
    layout, count = db.Layout(), int(side)
    layout.read(library)
    cell, top = layout.cell(name), layout.create_cell("TOP")
    outline = cell.bbox(layout.layer(235, 0))
    steps = db.Vector(outline.width(), 0), db.Vector(0, 2 * outline.height())
    for turn in db.Trans(), db.Trans(db.Trans.M0, 0, 2 * outline.height()):
        top.insert(db.CellInstArray(cell.cell_index(), turn, *steps, count, count // 2))
    top.write(path)


if __name__ == "__main__":
    main(*sys.argv[1:])

#!/usr/bin/env python3
"""Draw cells.gds and design.gds, then run the tutorial's commands to make its pictures.

Usage: examples/tutorial/draw.py PSMDRC
"""
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from klayout import db

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
PICTURES = ["drawn/GATE.svg", "stitched/GATE.svg", "repaired/GATE.svg"]
HEIGHT = 800
Box = tuple[int, int, int, int]
# By cell: its width, and each net's boxes, in nanometres. The first box holds the label.
CELLS: dict[str, tuple[int, dict[str, list[Box]]]] = {
    "GATE": (1190, {
        "A": [(80, 180, 220, 360)],
        "B": [(290, 180, 430, 360)],
        "C": [(185, 435, 325, 620)],
        "D": [(610, 180, 690, 470)],
        "E": [(760, 180, 840, 330)],
        "Z": [(1080, 180, 1160, 620), (610, 540, 1160, 620), (910, 180, 1160, 260)],
    }),
    "WIRE": (400, {"A": [(150, 180, 250, 620)]}),
}
# Each cell, and whether it is mirrored. Every other row is upside down.
ROWS = [
    [("WIRE", False), ("GATE", False), ("WIRE", True), ("GATE", True)],
    [("GATE", True), ("WIRE", False), ("GATE", False), ("WIRE", False)],
]


def draw() -> None:
    layout = db.Layout()
    layout.dbu = 0.001
    metal = layout.layer(11, 0)
    for name, (width, nets) in CELLS.items():
        cell = layout.create_cell(name)
        cell.shapes(layout.layer(235, 0)).insert(db.Box(0, 0, width, HEIGHT))
        rails = {"VSS": [(0, -60, width, 60)], "VDD": [(0, HEIGHT - 60, width, HEIGHT + 60)]}
        for label, boxes in (nets | rails).items():
            for box in boxes:
                cell.shapes(metal).insert(db.Box(*box))
            centre = db.Box(*boxes[0]).center()
            cell.shapes(metal).insert(db.Text(label, centre.x, centre.y))
    options = db.SaveLayoutOptions()
    options.gds2_write_timestamps = False
    layout.write(str(HERE / "cells.gds"), options)
    place(layout)
    layout.write(str(HERE / "design.gds"), options)


def place(layout: db.Layout) -> None:
    top = layout.create_cell("DESIGN")
    for row, cells in enumerate(ROWS):
        left = 0
        for name, mirrored in cells:
            turn = (db.Trans.M90 if mirrored else db.Trans.R0) * (db.Trans.M0 if row % 2 else db.Trans.R0)
            outline = turn * db.Box(0, 0, CELLS[name][0], HEIGHT)
            at = db.Trans(left - outline.left, row * HEIGHT - outline.bottom)
            top.insert(db.CellInstArray(layout.cell(name).cell_index(), at * turn))
            left += outline.width()


def follow_tutorial(binary: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(HERE, Path(folder, "examples/tutorial"))
        for line in (ROOT / "docs/tutorial.md").read_text().splitlines():
            if line.startswith("$ psmdrc "):
                print(line, flush=True)
                subprocess.run([binary, *shlex.split(line, comments=True)[2:]], cwd=folder, check=False)
        for picture in PICTURES:
            target = ROOT / "docs/pictures/tutorial" / picture
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(Path(folder, picture), target)


if __name__ == "__main__":
    draw()
    follow_tutorial(Path(sys.argv[1]).resolve())

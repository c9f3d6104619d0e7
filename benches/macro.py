"""Gives the top cell of a layout of place_rows.py an outline of its own, which makes it a macro of the library.

usage: macro.py ROWS.gds MACRO.gds
"""
import sys

from klayout import db

if __name__ == "__main__":
    layout = db.Layout()
    layout.read(sys.argv[1])
    outline = layout.layer(235, 0)
    top = max(layout.top_cells(), key=lambda cell: int(cell.bbox().area()))
    top.shapes(outline).insert(top.bbox(outline))
    layout.write(sys.argv[2])

"""Runs one of the tools in ../shared/tools unchanged, with the last few layouts that it read kept alive.

KLayout frees a layout's cells with it, and hard_cases.py uses the top cell of one that it has dropped.

usage: shared_tool.py TOOL ARGUMENT...
"""
import runpy
import sys
from collections import deque
from pathlib import Path

from klayout import db

sys.argv.pop(0)
sys.path.insert(0, str(Path(sys.argv[0]).parent))
geometry = __import__("geometry")
read = geometry.read
alive: deque[db.Layout] = deque(maxlen=4)


def read_and_keep(path: str) -> db.Layout:
    alive.append(read(path))
    return alive[-1]


vars(geometry)["read"] = read_and_keep
runpy.run_path(sys.argv[0], run_name="__main__")

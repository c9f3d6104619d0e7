"""What the comparisons of psmdrc's checks with KLayout's have in common."""
import json
import subprocess
from collections import defaultdict
from pathlib import Path

from klayout import db

Places = dict[tuple[str, str], list[db.Box]]


def reported(binary: str, deck: Path, layout: Path, dbu: float) -> tuple[list[str], Places]:
    """The checks that psmdrc ran, and their places by cell and rule."""
    command = [binary, "check", str(deck), str(layout), "--format", "json"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 1):
        raise SystemExit(done.stderr)
    cells = json.loads(done.stdout)["cells"]
    places: Places = defaultdict(list)
    for cell in cells:
        for violation in cell["violations"]:
            places[cell["name"], violation["rule"]].append(db.DBox(*violation["at"]).to_itype(dbu))
    return [check["name"] for check in cells[0]["checks"]], places


def features(cell: db.Cell, layer: int, datatype: int = 0) -> db.Region:
    return db.Region(cell.begin_shapes_rec(cell.layout().layer(layer, datatype))).merged(False, 0)


def boxes(*collections: db.Region | db.Edges | db.EdgePairs) -> list[db.Box]:
    return [item.bbox() for collection in collections for item in collection.each()]


def unmatched(places: list[db.Box], others: list[db.Box], slack: int = 0) -> list[db.Box]:
    """The places that touch none of the others."""
    def raw(items: list[db.Box], by: int) -> db.Region:
        region = db.Region([db.Polygon(box.enlarged(by, by)) for box in items])
        region.merged_semantics = False
        return region

    return [box.enlarged(-1, -1) for box in boxes(raw(places, 1).not_interacting(raw(others, 1 + slack)))]


def long_runs(pairs: db.EdgePairs, length: int) -> list[db.Box]:
    """Joins the gaps between projected, axis-parallel pairs, and keeps those that are this long."""
    found = []
    for level in True, False:
        gaps = db.Region([db.Polygon(pair.bbox()) for pair in pairs.each() if (pair.first.dy() == 0) == level])
        found += [box for box in boxes(gaps.merged(False, 0)) if (box.width() if level else box.height()) >= length]
    return found


def wide_part(layer: db.Region, width: int) -> db.Region:
    """Where a square of more than `width` fits. Doubling makes half the width whole."""
    doubled = layer.transformed(db.ICplxTrans(2.0))
    return doubled.sized(-width).sized(width).transformed(db.ICplxTrans(0.5))

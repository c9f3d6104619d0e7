#!/usr/bin/env python3
"""`library` must agree with `check` on Nangate cells that KLayout really places side by side."""
import itertools
import json
import random
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

from klayout import db

ROOT = Path(__file__).resolve().parents[2]
NANGATE = ROOT.parent / "shared/layouts/NangateOpenCellLibrary.gds"
SAMPLED_CELLS = 9
DECK = """
outline 235/0
check M1.S: space(11/0) >= 130nm
check M1.W: width(11/0) >= 65nm
check CT.E: enclosure(10/0, 11/0) >= 0nm
check PO.S: space(9/0) >= 110nm
double-patterning M1.DP on 11/0 { b = 65nm, B = 90nm, masks = [11/1, 11/2], fix space }
dark-field CT.PSM on 10/0 { b = 75nm, B = 130nm, phases = [10/1, 10/2], fix space }
bright-field PO.PSM on 9/0 {
    critical-width = 50nm, shifter-width = 80nm, shifter-extension = 25nm, shifter-space = 50nm
    phases = [9/1, 9/2], fix space
}
"""


def report(binary: str, *arguments: str) -> Any:
    done = subprocess.run([binary, *arguments, "--format", "json"], capture_output=True, check=False)
    if done.returncode > 1:
        raise SystemExit(done.stderr.decode())
    return json.loads(done.stdout)


def place_pairs(layout: db.Layout, names: list[str]) -> list[tuple[str, str, str, bool, bool]]:
    """Adds a cell PAIR<n> for each arrangement."""
    def outline(name: str) -> db.Box:
        return layout.cell(name).bbox(layout.layer(235, 0))

    def put(pair: db.Cell, name: str, x: int, y: int, mirrored: bool, upside_down: bool) -> None:
        turn = (db.Trans.M90 if mirrored else db.Trans.R0) * (db.Trans.M0 if upside_down else db.Trans.R0)
        turned = turn * outline(name)
        pair.insert(db.CellInstArray(layout.cell(name).cell_index(), db.Trans(x - turned.left, y - turned.bottom) * turn))

    pairs = list(itertools.product(names, names, ["right", "above", "below"], [False, True], [False, True]))
    for number, (first, second, side, one, other) in enumerate(pairs):
        pair = layout.create_cell(f"PAIR{number}")
        x, y = {"right": (outline(first).width(), 0), "above": (0, outline(first).height()),
                "below": (0, -outline(second).height())}[side]
        put(pair, first, 0, 0, one, False)
        put(pair, second, x, y, other, side != "right")
    return pairs


def main(binary: str) -> int:
    layout = db.Layout()
    layout.read(str(NANGATE))
    names = random.Random(1).sample(sorted(cell.name for cell in layout.top_cells()), SAMPLED_CELLS)
    pairs = place_pairs(layout, names)
    with tempfile.TemporaryDirectory() as folder:
        deck, placed = Path(folder, "deck.rule"), Path(folder, "pairs.gds")
        deck.write_text(DECK)
        layout.write(str(placed))
        chosen = [f"--cell={name}" for name in names]
        library = report(binary, "library", str(deck), str(NANGATE), *chosen)["library"]
        checked = report(binary, "check", str(deck), str(placed), "--cell=PAIR*", *chosen)
    errors = {cell["name"]: Counter(found["rule"] for found in cell["violations"] if found["severity"] == "error")
              for cell in checked["cells"]}
    wanted = {(*pair, rule) for number, pair in enumerate(pairs)
              for rule in errors[f"PAIR{number}"] - errors[pair[0]] - errors[pair[1]]}
    found = {(pair["first"], pair["second"], pair["side"], *pair["mirrored"], clash["rule"])
             for pair in library["abutments"] for clash in pair["violations"]}
    print(f"{len(pairs)} abutments; new errors by rule: {dict(Counter(key[-1] for key in wanted))}")
    for label, keys in [("missed", wanted - found), ("not confirmed", found - wanted)]:
        print(f"{label}: {len(keys)}", *sorted(keys)[:5])
    return 0 if wanted and wanted == found else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))

#!/usr/bin/env python3
"""Compare each place that the FreePDK45 deck reports with KLayout's, on real and spoiled cells, and run every other whole deck."""
import subprocess
import sys
import tempfile
from pathlib import Path

from klayout import db
from peer import boxes, reported, unmatched

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
NANGATE = SHARED / "layouts/NangateOpenCellLibrary.gds"
sys.path.insert(0, str(ROOT / "benches"))
Process = __import__("klayout_freepdk45").Process


def agrees(binary, path):
    layout, wrong, count = db.Layout(), 0, 0
    layout.read(str(path))
    names, places = reported(binary, ROOT / "decks/freepdk45/drc.rule", path, layout.dbu)
    for cell in layout.top_cells():
        marks = {name: boxes(it) for name, it in Process(cell, None).rules()}
        if odd := set(marks) ^ {name for name in names if not name.startswith("WELL.2")}:
            raise SystemExit(f"not in both the deck and the script: {odd}")
        for name, theirs in marks.items():
            ours = places[cell.name, name]
            missed, false = (unmatched(theirs, ours), unmatched(ours, theirs)) if ours or theirs else ([], [])
            count, wrong = count + len(ours), wrong + len(missed) + len(false)
            if missed or false:
                print(f"{cell.name}: {name}: missed {missed}, false {false}")
    print(f"{path.name}: {len(names)} checks, {count} errors, {wrong} differences")
    return count > 0 and not wrong


def main():
    binary = sys.argv[1]
    with tempfile.TemporaryDirectory() as folder:
        spoiled = Path(folder, "spoiled.gds")
        layers = ["--layers", *(f"{it}/0" for it in (1, 2, 3, 4, 5, 9, 10, 11)), "--shapes", "12", "--most", "60"]
        subprocess.run([sys.executable, SHARED / "tools/spoil.py", NANGATE, spoiled, *layers], check=True)
        results = [agrees(binary, it) for it in (NANGATE, spoiled)]
    for deck, library in [
        ("freepdk45/freepdk45", NANGATE.name),
        ("asap7/asap7", "asap7sc7p5t_28_R_220121a.gds"),
        ("asap7/m1-triple", "asap7sc7p5t_28_R_220121a.gds"),
        ("sky130/sky130", "sky130_fd_sc_hd.gds"),
    ]:
        command = [binary, "check", ROOT / f"decks/{deck}.rule", SHARED / "layouts" / library]
        results.append(subprocess.run(command, stdout=subprocess.DEVNULL, check=False).returncode in (0, 1))
    sys.exit(not all(results))


if __name__ == "__main__":
    main()

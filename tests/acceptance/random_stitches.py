#!/usr/bin/env python3
"""Stitch and split seeded random wiring, and measure the masks with KLayout.

The masks must add up to the layer, have no narrow piece and no short cut, and hold the conflicts
that the report does. Checked again with themselves as anchors, they must give the same errors.
"""
import argparse
import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

from klayout import db

VERIFIER = Path(__file__).resolve().parents[3] / "shared/tools/verify_masks.py"
WIDTH, SPACE, REACH = 60, 60, 80
TRACKS = 8
Error = tuple[str, list[float]]


def tracks(rng: random.Random, width: int) -> list[tuple[int, int]]:
    found, low = [], 0
    for _ in range(TRACKS):
        high = low + width + rng.choice([0, 0, 5 * rng.randint(1, 25)])
        found.append((low, high))
        low = high + width + rng.choice([0, 0, 5, 10, 5 * rng.randint(1, 40)])
    return found


def wiring(rng: random.Random, width: int) -> db.Region:
    """Pads where uneven tracks cross, some joined by wires. No width or space is below `width`."""
    def part(low: int, high: int) -> tuple[int, int]:
        return rng.choice([(low, high), (low, low + width), (high - width, high)])

    columns, rows, layer = tracks(rng, width), tracks(rng, width), db.Region()
    pads = {(i, j) for i in range(TRACKS) for j in range(TRACKS) if rng.random() < 0.85}
    for i, j in sorted(pads):
        (left, right), (bottom, top) = columns[i], rows[j]
        layer.insert(db.Box(left, bottom, right, top))
        if (i + 1, j) in pads and rng.random() < 0.4:
            low, high = part(bottom, top)
            layer.insert(db.Box(right, low, columns[i + 1][0], high))
        if (i, j + 1) in pads and rng.random() < 0.4:
            low, high = part(left, right)
            layer.insert(db.Box(low, top, high, rows[j + 1][0]))
    return layer.merged()


def diagonal(layer: db.Region) -> db.Region:
    """Turned by 45 degrees and enlarged, which keeps every corner whole."""
    return layer.transformed(db.ICplxTrans(2**0.5, 45, False, 0, 0))


def deck(kind: str, length: int, grid: int, anchored: bool) -> str:
    graph, outputs = ("double-patterning", "masks") if kind == "stitch" else ("dark-field", "phases")
    sizes = f"overlap = {length}nm, width = {WIDTH}nm" if kind == "stitch" else f"length = {length}nm, steps = [1/103, 1/104]"
    anchors = "anchors = [first, second]" if anchored else ""
    return (
        f"grid {grid}nm\nlayer metal = 1/0\nlayer first = 2/101\nlayer second = 2/102\n"
        f"{graph} M on metal {{\nb = {SPACE}nm\nB = {REACH}nm\n{outputs} = [1/101, 1/102]\n{anchors}\n"
        f"fix {kind} {{ {sizes} }}\nfix space {{ cost = 20 }}\n}}\n"
    )


def check(binary: str, folder: Path, rules: str, layout: db.Layout) -> dict[str, list[Error]]:
    """Writes the masks and the report, and returns each cell's errors."""
    (folder / "deck.rule").write_text(rules)
    layout.write(str(folder / "layout.gds"))
    command = [binary, "check", "deck.rule", "layout.gds", "--format", "json", "--masks", "masks.gds"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 1):
        raise SystemExit(done.stderr)
    (folder / "report.json").write_text(done.stdout)
    return {
        cell["name"]: sorted((found["code"], found["at"]) for found in cell["violations"] if found["severity"] == "error")
        for cell in json.loads(done.stdout)["cells"]
    }


def agree(first: list[Error], second: list[Error]) -> bool:
    """A cut may part a notch or shorten it, so each notch must only meet one of the other run."""
    notches = [[db.DBox(*at) for code, at in errors if code == "self-conflict"] for errors in (first, second)]
    rest = [[error for error in errors if error[0] != "self-conflict"] for errors in (first, second)]
    meet = all(any(a.touches(b) for b in theirs) for mine, theirs in (notches, notches[::-1]) for a in mine)
    return meet and rest[0] == rest[1]


def faults(binary: str, folder: Path, layout: db.Layout, kind: str, length: int, grid: int) -> list[str]:
    errors = check(binary, folder, deck(kind, length, grid, False), layout)
    sizes = ["--width", str(WIDTH)] if kind == "stitch" else ["--steps", "1/103", "1/104"]
    command = [sys.executable, str(VERIFIER), "layout.gds", "1/0", "masks.gds", "--report", "report.json"]
    command += ["two-colour", "1/101", "1/102", str(REACH), "--joint", str(length), *sizes]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if not done.stdout:
        raise SystemExit(done.stderr)
    heading, *rows, total = (line.split(",") for line in done.stdout.splitlines())
    print(f"{kind} of {length}nm: {total[1]} conflicts, {total[2]} cuts")
    found = [f"{row[0]}: {name}" for row in rows for name, count in zip(heading[3:], row[3:], strict=True) if count != "0"]
    if total[2] == "0":
        found.append("no cut was made")
    reported = {name: sum(code == "odd-cycle" for code, _ in errors[name]) for name in errors}
    found += [f"{row[0]}: {reported[row[0]]} errors for {row[1]} conflicts" for row in rows if reported[row[0]] != int(row[1])]

    masks, anchored = db.Layout(), layout.dup()
    masks.read(str(folder / "masks.gds"))
    for cell in masks.each_cell():
        for datatype in (101, 102):
            anchored.cell(cell.name).shapes(anchored.layer(2, datatype)).insert(cell.shapes(masks.layer(1, datatype)))
    again = check(binary, folder, deck(kind, length, grid, True), anchored)
    return found + [f"{name}: anchored, {again[name]} and not {errors[name]}" for name in errors if not agree(errors[name], again[name])]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--cells", type=int, default=60)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    rng, layout = random.Random(args.seed), db.Layout()
    for number in range(args.cells):
        layer = wiring(rng, WIDTH) if number % 4 else diagonal(wiring(rng, 45))
        layout.create_cell(f"CELL{number}").shapes(layout.layer(1, 0)).insert(layer)
    failed = False
    with tempfile.TemporaryDirectory() as folder:
        for kind, length, grid in (("stitch", 20, 5), ("stitch", 80, 10), ("split", 40, 10)):
            for fault in faults(str(args.binary.resolve()), Path(folder), layout, kind, length, grid):
                print("FAIL", fault)
                failed = True
    sys.exit(failed)


if __name__ == "__main__":
    main()

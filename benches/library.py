#!/usr/bin/env python3
"""Time `psmdrc library` on every pair of the Nangate cells, and print a table.

Usage: benches/library.py PSMDRC
"""
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"


def nangate(*parts: str) -> str:
    return "".join(f'include "{SHARED}/decks/nangate.{part}.rule"\n' for part in parts) + "outline boundary\n"


DECKS = {
    "metal 1 on two masks": nangate("metal1"),
    "contacts, dark field": nangate("contact"),
    "poly, bright field": nangate("bright-widen"),
    "metal 1 with stitches": nangate("stitch"),
    "14 basic checks": nangate("layers", "drc"),
    "the shipped metal 1 deck: checks, stitches and layer moves": f'include "{ROOT}/decks/freepdk45/metal1.rule"\n',
}


def main(binary: str) -> None:
    print("| rules | abutments | failing | seconds | CPU seconds |\n|---|--:|--:|--:|--:|")
    for title, text in DECKS.items():
        with tempfile.TemporaryDirectory() as folder:
            deck = Path(folder, "deck.rule")
            deck.write_text(text)
            command = [binary, "library", str(deck), str(SHARED / "layouts/NangateOpenCellLibrary.gds"), "--format=json"]
            start, used = time.perf_counter(), sum(os.times()[2:4])
            done = subprocess.run(command, capture_output=True, text=True, check=False)
            seconds, cpu = time.perf_counter() - start, sum(os.times()[2:4]) - used
        if done.returncode > 1:
            raise SystemExit(done.stderr)
        library = json.loads(done.stdout)["library"]
        print(f"| {title} | {library['tried']:,} | {library['failing']:,} | {seconds:.1f} | {cpu:.1f} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1])

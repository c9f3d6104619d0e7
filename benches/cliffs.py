#!/usr/bin/env python3
"""Time psmdrc on inputs that invite quadratic work, at two sizes a factor of ten apart, and print a table.

Needs ../shared and its requirements. Inputs are generated once, into target/bench.
"""
import argparse
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from speed import CHECKS, HERE, SHARED, Timing, median, timed

INPUTS = HERE.parent / "target/bench"
Arguments = Callable[[int], list[object]]
MASKS = "double-patterning DP on 1/0 {{ b = 65nm, B = 150nm, masks = [1/1, 1/2], fix space {{ cost = 20 }}{} }}"
PLAIN = CHECKS + MASKS.format("")
STITCHES = MASKS.format(", fix stitch { overlap = 30nm, width = 100nm }")
METAL1 = f'include "{SHARED}/decks/nangate.metal1.rule"\noutline boundary'


def generated(name: str, script: Path, *arguments: object) -> Path:
    """The script's arguments hold `...` where the file's name goes."""
    path = INPUTS / name
    if not path.exists():
        subprocess.run([sys.executable, script, *(str(path if word is ... else word) for word in arguments)], check=True)
    return path


def deck(text: str) -> Path:
    path = INPUTS / "cliff.rule"
    path.write_text(text)
    return path


def check(rules: str, draw: str) -> Arguments:
    return lambda size: ["check", deck(rules), generated(f"{draw}{size}.gds", HERE / "awkward.py", draw, size, ...)]


def fix_flat(cells: int) -> list[object]:
    layout = generated(f"flat-whole{cells}.gds", SHARED / "tools/place_rows.py", cells, ..., "--flat")
    return ["fix", SHARED / "decks/nangate.repair.rule", layout, "-o", INPUTS / "repaired.gds"]


def macro(cells: int) -> list[object]:
    rows = generated(f"rows{cells}.gds", SHARED / "tools/place_rows.py", cells, ...)
    return ["library", deck(METAL1), generated(f"macro{cells}.gds", HERE / "macro.py", rows, ...)]


def waived(binary: Path) -> Arguments:
    def arguments(count: int) -> list[object]:
        run, waivers = check("check A: area(1/0) >= 1um2", "contacts")(count), INPUTS / "waivers.yaml"
        timed([binary, *run, "--write-waivers", waivers])
        return [*run, "--waivers", waivers]

    return arguments


def cliffs(binary: Path) -> list[tuple[str, int, Arguments]]:
    return [
        ("greatest width of a round pad: corners", 400, check("check W: width(1/0) <= 100um", "round_pad")),
        ("nested bent wires", 10_000, check(PLAIN, "nested_wires")),
        ("long wires at 45°", 10_000, check(PLAIN, "slanted_wires")),
        ("stacked copies of three boxes", 30_000, check(PLAIN, "stacked")),
        ("a wire in slices of 5 nm", 4_000, check(PLAIN, "sliced_wire")),
        ("a comb with slanted caps: teeth", 190, check(PLAIN, "capped_comb")),
        ("stitches on a mesh with one chamfer: holes", 10_000, check(STITCHES, "chamfered_mesh")),
        ("staggered fill: squares", 10_000, check(PLAIN, "staggered_fill")),
        ("`fix` on flattened cells", 30, fix_flat),
        ("`library` with one macro: its cells", 3_000, macro),
        ("waivers", 40_000, waived(binary)),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("psmdrc", type=Path)
    parser.add_argument("--only", default="", help="run the rows whose titles hold this text")
    parser.add_argument("--repeats", type=int, default=3, help="runs, of which the median counts")
    parser.add_argument("--patience", type=float, default=120, help="seconds after which a run is stopped")
    args = parser.parse_args()
    INPUTS.mkdir(parents=True, exist_ok=True)

    def measured(arguments: list[object]) -> Timing | None:
        runs = [timed([args.psmdrc, *arguments], args.patience) for _ in range(args.repeats)]
        return None if None in runs else median([run for run in runs if run])

    print("| input | size | CPU s | at ten times the size | MiB | at ten times the size |\n|---|--:|--:|--:|--:|--:|")
    for title, size, arguments in cliffs(args.psmdrc):
        if args.only in title:
            runs = [measured(arguments(count)) for count in (size, 10 * size)]
            seconds = [f"{run.cpu_seconds:.2f}" if run else "stopped" for run in runs]
            memory = [f"{run.mebibytes:.0f}" if run else "" for run in runs]
            print("|", " | ".join([title, f"{size:,}", *seconds, *memory]), "|", flush=True)


if __name__ == "__main__":
    main()

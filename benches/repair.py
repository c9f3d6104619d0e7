#!/usr/bin/env python3
"""Repair whole cell libraries by each method, and print the figures of docs/repair.md.

usage: repair.py PSMDRC NANGATE.gds [ASAP7.gds]
"""
import json
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

DECKS = Path(__file__).resolve().parent.parent / "decks"
METHODS = ["iterative", "one-shot", "gaps"]


def deck_for(folder: Path, shipped: str, method: str, alone: bool) -> Path:
    """A copy of a shipped deck with another method, and if `alone` no fix but spacing."""
    source = DECKS / shipped
    for file in source.parent.glob("*.rule"):
        lines = []
        for line in file.read_text().splitlines():
            words = line.split()
            if words[:2] == ["fix", "space"]:
                settings = line.partition("{")[2].rstrip("} ")
                line = f"fix space {{ {settings}{',' if settings else ''} method = {method} }}"
            elif words[:1] == ["fix"] and alone:
                continue
            lines.append(line)
        (folder / file.name).write_text("\n".join(lines) + "\n")
    return folder / source.name


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(binary: str, deck: Path, layout: str) -> list[str]:
    start = cpu_seconds()
    command = [binary, "fix", str(deck), layout, "-o", str(deck.with_suffix(".gds")), "--format", "json"]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    if run.returncode not in (0, 1):
        sys.exit(run.stderr)
    seconds = cpu_seconds() - start
    repairs = [cell["repair"] for cell in json.loads(run.stdout)["cells"]]
    before, after = (sum(repair[f"unresolved_{when}"] == 0 for repair in repairs) for when in ("before", "after"))
    old, new = (sum(r[size][0] * r[size][1] for r in repairs) for size in ("size_before", "size_after"))
    return [f"{before} → {after} of {len(repairs)}", f"{100 * (new / old - 1):+.2f}%", f"{seconds:.1f}"]


def main() -> None:
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    binary, nangate, *asap7 = sys.argv[1:]
    cases = [
        ("Nangate metal 1, spacing alone", "freepdk45/metal1.rule", nangate, True),
        ("Nangate metal 1, all fixes", "freepdk45/metal1.rule", nangate, False),
        ("Nangate contacts, dark field", "freepdk45/contact.rule", nangate, False),
        ("Nangate poly, bright field", "freepdk45/poly.rule", nangate, False),
        *(("ASAP7 M1, stitches and spacing", "asap7/m1.rule", layout, False) for layout in asap7),
    ]
    print("| case | method | colourable cells | area | CPU seconds |\n|---|---|---|---|---|")
    for name, shipped, layout, alone in cases:
        for method in METHODS:
            with tempfile.TemporaryDirectory() as folder:
                figures = measure(binary, deck_for(Path(folder), shipped, method, alone), layout)
            print(f"| {' | '.join([name, method, *figures])} |", flush=True)


if __name__ == "__main__":
    main()

#!/usr/bin/env python3
"""Compare every solver on bright-field poly of two cell libraries, at widen-to-space cost ratios from 1 to 3.

Prints the Markdown table of docs/solver.md. Costs are summed over a library's cells, in units of one spacing fix.
"""
import argparse
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

SHARED = Path(__file__).resolve().parents[2] / "shared"
LIBRARIES = {
    "Nangate": ("nangate.bright-widen.rule", "NangateOpenCellLibrary.gds"),
    "SKY130": ("sky130.bright-widen.rule", "sky130_fd_sc_hd.gds"),
}
SOLVERS = ("exact", "goemans-williamson", "vertex-cover", "voronoi", "cycle-greedy", "edge-greedy")
RATIOS = (1, 1.5, 2, 2.5, 3)


def priced(deck: Path, ratio: float) -> str:
    """The deck with spacing at 1 and widening at the ratio, to be read from any folder."""
    text = re.sub(r'include "', lambda found: f"{found[0]}{deck.parent}/", deck.read_text())
    for fix, cost in (("space", 1), ("widen", ratio)):
        text, count = re.subn(rf"(fix {fix} \{{ cost = )[\d.]+", rf"\g<1>{cost}", text)
        if count != 1:
            sys.exit(f"{deck}: expected one `fix {fix}` with a cost")
    return text


def graphs(binary: str, deck: str, layout: Path, solver: str) -> list[dict[str, Any]]:
    with tempfile.NamedTemporaryFile("w", suffix=".rule") as file:
        file.write(deck)
        file.flush()
        command = [binary, "check", file.name, str(layout), "--solver", solver, "--format", "json"]
        run = subprocess.run(command, capture_output=True, text=True, check=False)
    if run.returncode not in (0, 1):
        sys.exit(run.stderr)
    return [graph for cell in json.loads(run.stdout)["cells"] for graph in cell["graphs"]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="the psmdrc program")
    binary = parser.parse_args().binary
    print("| library | solver | " + " | ".join(f"ratio {ratio}" for ratio in RATIOS) + " | blocks handed over |")
    print("|---|---|" + "---:|" * (len(RATIOS) + 1))
    for library, (deck, layout) in LIBRARIES.items():
        decks = [priced(SHARED / "decks" / deck, ratio) for ratio in RATIOS]
        for solver in SOLVERS:
            runs = [graphs(binary, text, SHARED / "layouts" / layout, solver) for text in decks]
            if solver == "exact" and not all(graph["optimal"] for run in runs for graph in run):
                sys.exit(f"{library}: the exact solver did not prove every cell")
            costs = " | ".join(f"{sum(graph['cost'] for graph in run):g}" for run in runs)
            handed_over = max(sum(graph["handed_over"] for graph in run) for run in runs)
            print(f"| {library} | `{solver}` | {costs} | {handed_over} |", flush=True)


if __name__ == "__main__":
    main()

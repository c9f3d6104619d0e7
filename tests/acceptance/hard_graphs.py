#!/usr/bin/env python3
"""Hold the solver to its gaps on large blocks that are not planar, at the default effort."""
import json
import subprocess
import sys
import tempfile
from pathlib import Path

SHARED = Path(__file__).resolve().parents[3] / "shared"


def within(binary: str, deck: str, layout: Path, allowed: float) -> bool:
    command = [binary, "check", str(SHARED / "decks" / deck), str(layout), "--format", "json"]
    run = subprocess.run(command, stdout=subprocess.PIPE, check=False)
    [cell] = json.loads(run.stdout)["cells"]
    [graph] = cell["graphs"]
    gap: float = 1 - graph["lower_bound"] / graph["cost"]
    holds = 0 <= gap <= allowed and graph["optimal"] == (gap == 0)
    print(
        f"{'ok' if holds else 'FAILED'}: {deck} on {layout.name}: {graph['features']} features,"
        f" {graph['conflicts']} conflicts, cost {graph['cost']}, bound {graph['lower_bound']}, gap {gap:.3%}"
    )
    return holds


def main() -> None:
    binary = sys.argv[1]
    with tempfile.TemporaryDirectory() as folder:
        rows = Path(folder) / "rows10000.gds"
        place = [sys.executable, str(SHARED / "tools/place_rows.py"), "10000", str(rows)]
        subprocess.run(place, stdout=subprocess.DEVNULL, check=True)
        results = [
            within(binary, "sky130.poly.rule", SHARED / "layouts/RAM32_1RW1R.gds.gz", 0),
            within(binary, "nangate.bright-widen.rule", rows, 0.001),
        ]
    sys.exit(0 if all(results) else 1)


if __name__ == "__main__":
    main()

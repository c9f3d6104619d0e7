#!/usr/bin/env python3
"""Hold the router to independent convolution, on other seeds and with both layers coloured.

usage: routing.py PSMDRC   Needs ../shared.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

SHARED = Path(__file__).resolve().parents[3] / "shared"
COLOURED = "".join(
    f"double-patterning {name}.DP on {name} {{ b = 140nm, B = 210nm, masks = [{n}/1, {n}/2] }}\n"
    for name, n in (("metal2", 13), ("metal3", 15))
)
# The seed, the budget in nm2, the least nets to route, and further rules.
CASES = [(2, 8000, 335, ""), (3, 2000, 310, ""), (4, 8000, 320, COLOURED)]


def output_of(*command: object) -> Any:
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, check=False)
    sys.stderr.write(done.stderr)
    return json.loads(done.stdout or "null")


def holds(binary: str, folder: Path, seed: int, budget: int, least: int, rules: str) -> bool:
    deck, nets, routed = folder / "deck.rule", folder / "nets.gds", folder / "routed.gds"
    deck.write_text(f'include "{SHARED}/decks/routing.rule"\n{rules}')
    output_of(sys.executable, SHARED / "tools/place_nets.py", 350, nets, "--seed", seed)
    flags = ["-o", routed, "--budget", f"{budget}nm2", "--format", "json"]
    cell = output_of(binary, "route", deck, nets, *flags)["cells"][0]
    costs = [max(net["cost"].values()) for net in cell["nets"] if net["routed"]]

    # Counting the nets under several levels compares the whole spread of the reported costs.
    levels = [budget / 8, budget / 2, budget * 1.0001]
    measured = output_of(sys.executable, SHARED / "tools/verify_route.py", nets, routed, "--budget", *levels)
    faults = {key: n for key, n in measured.items() if key not in ("nets", "routed", "within", "worst", "um")}
    good = (
        measured["routed"] == len(costs) >= least
        and measured["within"] == [sum(cost <= level for cost in costs) for level in levels]
        and measured["worst"] <= levels[-1]
        and abs(measured["worst"] - max(costs)) < 0.2
        and not any(faults.values())
        and all(violation["code"] == "unrouted-net" for violation in cell["violations"])
    )
    case = f"seed {seed}, {budget} nm2{', coloured' if rules else ''}"
    print(f"ok    {case}: {len(costs)} nets" if good else f"SHORT {case}: {len(costs)} nets, {measured}")
    return good


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        results = [holds(sys.argv[1], Path(scratch), *case) for case in CASES]
    sys.exit(not all(results))

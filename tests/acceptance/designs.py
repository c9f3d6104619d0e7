#!/usr/bin/env python3
"""Route other placements of a real design, have KLayout extract them, and have it read the DEF that is written.

usage: designs.py PSMDRC   Needs ../shared.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from klayout import db
from peer import features

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "benches"))
designs = __import__("designs")

BUDGET = 19000
COLOURED = "".join(
    f"double-patterning M{n} on metal{n} {{ b = 70nm, B = 130nm, masks = [{9 + 2 * n}/1, {9 + 2 * n}/2] }}\n" for n in (2, 3)
)
TECHNOLOGY = "".join(
    f"LAYER metal{n}\n TYPE ROUTING ;\n WIDTH {0.07 if n < 4 else 0.14} ;\nEND metal{n}\nLAYER via{n}\n TYPE CUT ;\nEND via{n}\n"
    for n in range(1, 11)
)


def route(binary, folder, output, budget):
    command = [binary, "route", folder / "deck.rule", designs.LIBRARY, "--def", folder / "in.def", "-o", folder / output]
    done = subprocess.run([*command, "--budget", budget, "--format", "json"], capture_output=True, text=True, check=False)
    sys.stderr.write(done.stderr)
    return json.loads(done.stdout)["cells"][0]


def holds(binary, folder, case, text, rules=""):
    (folder / "deck.rule").write_text(f'include "{designs.DECK}"\n{rules}')
    (folder / "in.def").write_text(text)
    plain, held = (route(binary, folder, "out.gds", budget) for budget in ("none", f"{BUDGET}nm2"))
    verify = [sys.executable, designs.SHARED / "tools/verify_design.py", folder / "in.def", folder / "out.gds"]
    done = subprocess.run(verify, capture_output=True, text=True, check=False)
    measured = json.loads(done.stdout)
    more = sum(net["length"] for net in held["nets"]) / sum(net["length"] for net in plain["nets"]) - 1
    worst = max(max(net["cost"].values()) for net in held["nets"] if net["routed"])
    errors = [it["message"] for it in plain["violations"] + held["violations"]]
    good = not done.returncode and not errors and abs(measured["worst"] - worst) < 2 and worst <= BUDGET and more < 0.05
    print(f"{'ok   ' if good else 'SHORT'} {case}: {more:+.1%} wire for the budget, {measured}, {len(errors)} errors {errors[:3]}")
    return good


def def_agrees(binary, folder):
    route(binary, folder, "out.def", f"{BUDGET}nm2")
    (folder / "technology.lef").write_text(f"VERSION 5.8 ;\n{TECHNOLOGY}END LIBRARY\n")
    ours, theirs, options = db.Layout(), db.Layout(), db.LoadLayoutOptions()
    ours.read(str(folder / "out.gds"))
    config = options.lefdef_config
    config.lef_files = [str(folder / "technology.lef"), str(designs.LIBRARY.with_suffix(".lef"))]
    config.read_lef_with_def, config.dbu = False, ours.dbu
    theirs.read(str(folder / "out.def"), options)
    differences = 0
    for number in range(12, 22):
        name, drawn = f"{'metal' if number % 2 else 'via'}{(number - 9) // 2}", db.Region()
        for index in theirs.layer_indexes():
            if theirs.get_info(index).name in (name, f"{name}.PIN"):
                drawn.insert(theirs.cell("gcd").begin_shapes_rec(index))
        differences += (features(ours.top_cell(), number) ^ drawn).count() + drawn.is_empty()
    print(f"{'SHORT' if differences else 'ok   '} DEF as KLayout reads it: {differences} differences from the GDSII")
    return not differences


if __name__ == "__main__":
    gcd = designs.GCD.read_text()
    cases = [
        ("shuffled", designs.replaced(gcd, 1, 20)),
        ("packed", designs.replaced(gcd, 2, 5, packed=True)),
        ("coloured", gcd, COLOURED),
    ]
    with tempfile.TemporaryDirectory() as scratch:
        results = [holds(sys.argv[1], Path(scratch), *case) for case in cases]
        results.append(def_agrees(sys.argv[1], Path(scratch)))
    sys.exit(not all(results))

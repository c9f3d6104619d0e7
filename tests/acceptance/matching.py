#!/usr/bin/env python3
"""Compare the proved cost of seeded, weighted planar graphs with PyMatching's.

Each graph is a cell of staggered bricks, some left out. A speck in a gap sets what it costs to open.
"""
import argparse
import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pymatching
from klayout import db

Site = tuple[int, int]
Graph = dict[tuple[Site, Site], int]

CELLS_PER_FILE = 100
PRICES = 6
# To each neighbour, anticlockwise, in half pitches across and rows up.
STEPS = [(2, 0), (1, 1), (-1, 1), (-2, 0), (-1, -1), (1, -1)]


def lattice(rng: random.Random) -> Graph:
    """By pair of neighbours, which of the prices it has. Too wide for anything but the matching at no effort."""
    # Blossoms nest deeply only in the larger ones.
    least = 40 if rng.random() < 0.1 else 13
    columns, rows, holes = least + rng.randrange(6), least + rng.randrange(6), rng.choice([0, 0.03, 0.1])
    sites = {(2 * i + j % 2, j) for i in range(columns) for j in range(rows) if rng.random() >= holes}
    prices = rng.sample(range(PRICES), rng.randint(2, PRICES))
    pairs = [((x, y), (x + dx, y + dy)) for x, y in sorted(sites) for dx, dy in STEPS[:3]]
    return {pair: rng.choice(prices) for pair in pairs if pair[1] in sites}


def draw(cell: db.Cell, graph: Graph) -> None:
    bricks, *specks = (cell.shapes(cell.layout().layer(number, 0)) for number in range(1, PRICES + 2))
    for x, y in sorted({site for pair in graph for site in pair}):
        bricks.insert(db.Box(190 * x, 380 * y, 190 * x + 300, 380 * y + 300))
    for (a, b), price in graph.items():
        x, y = 95 * (a[0] + b[0]) + 150, 190 * (a[1] + b[1]) + 150
        specks[price].insert(db.Box(x - 2, y - 2, x + 2, y + 2))


def least_cost(graph: Graph, costs: list[int]) -> int:
    """The cheapest edges that pair up the odd faces."""
    arcs = {arc for a, b in graph for arc in ((a, b), (b, a))}
    face: dict[tuple[Site, Site], int] = {}
    odd: list[bool] = []
    for a, b in sorted(arcs):
        traced = len(face)
        while (a, b) not in face:
            face[a, b] = len(odd)
            back = STEPS.index((a[0] - b[0], a[1] - b[1]))
            onward = ((b[0] + dx, b[1] + dy) for dx, dy in STEPS[back + 1 :] + STEPS[: back + 1])
            a, b = b, next(site for site in onward if (b, site) in arcs)
        if len(face) > traced:
            odd.append((len(face) - traced) % 2 == 1)
    dual = pymatching.Matching()
    for (a, b), price in graph.items():
        if face[a, b] != face[b, a]:
            dual.add_edge(face[a, b], face[b, a], weight=costs[price], merge_strategy="smallest-weight")
    return round(dual.decode(np.array(odd[: dual.num_nodes], dtype=np.uint8), return_weight=True)[1])


def faults(binary: str, folder: Path, seed: int) -> list[str]:
    rng, layout = random.Random(seed), db.Layout()
    costs = rng.sample(range(1, rng.choice([8, 60, 1000, 100_000])), PRICES)
    graphs = {f"L{index}": lattice(rng) for index in range(CELLS_PER_FILE)}
    for name, graph in graphs.items():
        draw(layout.create_cell(name), graph)
    layout.write(str(folder / "lattices.gds"))
    fixes = "".join(f"fix space {{ cost = {cost}, within = {layer}/0 }}\n" for layer, cost in enumerate(costs, 2))
    deck = f"double-patterning G on 1/0 {{ b = 50nm, B = 90nm, masks = [1/101, 1/102]\nfix space\n{fixes}}}\n"
    (folder / "lattices.rule").write_text(deck)
    command = [binary, "check", str(folder / "lattices.rule"), str(folder / "lattices.gds")]
    run = subprocess.run([*command, "--effort", "0", "--format", "json"], stdout=subprocess.PIPE, check=False)
    reported = {cell["name"]: cell["graphs"][0] for cell in json.loads(run.stdout)["cells"]}
    found = []
    for name, graph in graphs.items():
        least = least_cost(graph, costs)
        wanted = {"conflicts": len(graph), "cost": least, "lower_bound": least, "optimal": True}
        given = {key: reported[name][key] for key in wanted}
        if given != wanted:
            found.append(f"FAILED: seed {seed}, cell {name}: {given}, not {wanted}")
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="the psmdrc program")
    parser.add_argument("--files", type=int, default=20, help=f"each holds {CELLS_PER_FILE} graphs")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        found = [fault for seed in range(arguments.files) for fault in faults(arguments.binary, Path(folder), seed)]
    total = arguments.files * CELLS_PER_FILE
    print(*found, f"{total - len(found)} of {total} weighted graphs agree with PyMatching", sep="\n")
    sys.exit(1 if found else 0)


if __name__ == "__main__":
    main()

#!/usr/bin/env python3
"""Check psmdrc's certificates on KLayout's geometry, sharing nothing with psmdrc, and forge a few.

`proved` is the whole checker. It knows graphs with one price for each fix, and no line ends or anchors.
"""
import copy
import json
import math
import subprocess
import sys
import tempfile
from collections import Counter
from fractions import Fraction
from itertools import pairwise, product
from pathlib import Path

from klayout import db

SHARED = Path(__file__).resolve().parents[3] / "shared"
NANGATE, SKY130 = SHARED / "layouts/NangateOpenCellLibrary.gds", SHARED / "layouts/sky130_fd_sc_hd.gds"
ASAP7 = SHARED / "layouts/asap7sc7p5t_28_R_220121a.gds"


class Misfit(Exception):
    pass


def are_nearer(a, b, limit):
    """Exactly, for polygons whose edges are upright or level."""
    def square(e, f):
        return max(e.left - f.right, f.left - e.right, 0) ** 2 + max(e.bottom - f.top, f.bottom - e.top, 0) ** 2

    assert a.is_rectilinear() and b.is_rectilinear()
    small, large = sorted((a, b), key=lambda it: it.num_points())
    window = small.bbox().enlarged(limit, limit)
    near = [box for edge in large.each_edge() if (box := edge.bbox()).touches(window)]
    return any(square(e.bbox(), f) < limit**2 for e in small.each_edge() for f in near) or a.touches(b)


class Features:
    """Each is a vertex, and two that are nearer than `B` must differ."""

    def __init__(self, layer, spacing, space, colours):
        self.colours = colours
        self.shapes = {min((p.x, p.y) for p in it.each_point_hull()): it for it in layer.each()}
        self.spacing, self.prices = spacing, {"edge": space}

    def feature(self, vertex):
        return vertex

    def edge(self, a, b):
        """Whether the two must differ, and the fix that breaks it."""
        if a == b or not are_nearer(self.shapes[a], self.shapes[b], self.spacing):
            raise Misfit("no conflict")
        return True, ("edge", frozenset((a, b)))


class Shifters:
    """Each is a vertex. Those of one critical feature differ, and those that are near agree."""

    colours = 2

    def __init__(self, layer, sizes, space, widen):
        critical, self.width, self.extension, self.spacing = sizes
        self.layer, self.prices, self.sides, self.shapes = layer, {"edge": space, "removal": widen}, {}, {}
        for pair in layer.width_check(critical + 1, False, db.Metrics.Projection).each():
            box, first = pair.bbox(), pair.first
            across, along = (box.height(), box.width()) if first.dx() else (box.width(), box.height())
            if first.is_parallel(pair.second) and not (first.dx() and first.dy()) and 0 < across < along:
                for side in pair.first, pair.second:
                    self.sides[(side.x1 + side.x2) // 2, (side.y1 + side.y2) // 2] = box, side

    def feature(self, vertex):
        return self.sides[vertex][0]

    def shifter(self, vertex):
        if vertex not in self.shapes:
            side = self.sides[vertex][1]
            flank, rim = (db.Region(side.shifted(0).bbox() + side.shifted(by).bbox()) for by in (self.width, 1))
            flank = flank.sized(*((self.extension, 0) if side.dx() else (0, self.extension)), 2)
            self.shapes[vertex] = list((flank - self.layer).merged(True, 0).overlapping(rim).each())
        return self.shapes[vertex]

    def edge(self, a, b):
        if a != b and self.feature(a) == self.feature(b):
            return True, None
        if a == b or not any(are_nearer(p, q, self.spacing) for p in self.shifter(a) for q in self.shifter(b)):
            raise Misfit("no link")
        return False, ("edge", frozenset((a, b)))


def packing(graph, cycles, assumed):
    """Its total, and what it charges each fix."""
    total, charges = 0, Counter()
    for amount, names in cycles:
        cycle = [tuple(name) for name in names]
        removals = {("removal", graph.feature(it)) for it in cycle if "removal" in graph.prices}
        fixes = [fix for fix in removals if assumed.get(fix) is not False]
        odd = len(cycle) == 1 and assumed.get(("removal", graph.feature(cycle[0]))) is True
        for index, (a, b) in enumerate(pairwise(cycle + cycle[:1]) if len(cycle) > 1 else []):
            differ, fix = assumed.get(frozenset((a, b))), None
            if differ is None or len(cycle) == 2 and index == 1:
                differ, fix = graph.edge(a, b)
            odd ^= differ
            fixes += [fix] if fix else []
        if not odd or amount <= 0:
            raise Misfit("not an odd cycle")
        total += amount
        for fix in fixes:
            charges[fix] += amount
    return total, charges


def cases(graph, case, assumed):
    """The least total of any case, and the most that any charges each fix."""
    [(kind, body)] = case.items()
    if kind == "cycles":
        return packing(graph, body, assumed)
    if kind == "pair":
        key, branches = frozenset(map(tuple, body["of"])), (body["same"], body["differ"])
    else:
        key, branches = ("removal", graph.feature(tuple(body["at"]))), (body["kept"], body["removed"])
    (a, first), (b, second) = (cases(graph, it, assumed | {key: value}) for value, it in zip((False, True), branches))
    return min(a, b), first | second


def fewest_conflicts(count, edges, colours):
    """Colours the vertices in turn, and remembers only the colours of those with an edge still to come."""
    last = [max(max(edge) for edge in [(it, it), *edges] if it in edge) for it in range(count)]
    best = {(): 0}
    for vertex in range(count):
        earlier, found = [min(edge) for edge in edges if max(edge) == vertex], {}
        for (known, cost), colour in product(best.items(), range(colours if vertex else 1)):
            key = tuple(it for it in (*known, (vertex, colour)) if last[it[0]] > vertex)
            found[key] = min(found.get(key, math.inf), cost + sum((it, colour) in known for it in earlier))
        best = found
    return best[()]


def subgraphs(graph, listed, scale):
    """For three or four masks. The vertices are taken from left to right, which is narrow in a cell."""
    total, charges, price = 0, Counter(), graph.prices["edge"] * scale
    for subgraph in listed:
        vertices = [tuple(it) for it in subgraph["vertices"]]
        charges.update(Counter(graph.edge(vertices[a], vertices[b])[1] for a, b in subgraph["edges"] for _ in range(price)))
        edges = [[sorted(vertices).index(vertices[it]) for it in edge] for edge in subgraph["edges"]]
        total += price * fewest_conflicts(len(vertices), edges, graph.colours)
    return total, charges


def proved(graph, proof):
    """The least cost of any answer."""
    if graph.colours > 2:
        total, charges = subgraphs(graph, proof["subgraphs"], proof["scale"])
    else:
        total, charges = packing(graph, proof["cycles"], {})
    for core in proof["cores"]:
        def rounded(amount, core=core):
            return math.ceil(Fraction(amount, core["fineness"])) * core["step"]

        least, most = cases(graph, core["case"], {})
        total += rounded(least)
        charges.update({fix: rounded(charge) for fix, charge in most.items()})
    if any(charge > graph.prices[kind] * proof["scale"] for (kind, _), charge in charges.items()):
        raise Misfit("a fix is charged more than it costs")
    return math.ceil(Fraction(total, proof["scale"]))


def forgeries(proof):
    for change in (
        lambda cycles: cycles.append(cycles[0]),
        lambda cycles: cycles[0][1].pop(),
        lambda cycles: cycles[0][1][0].append(cycles[0][1][0].pop() + 1),
    ):
        forged = copy.deepcopy(proof)
        change(forged["cycles"])
        yield forged


def fits(graph, proof):
    try:
        proved(graph, proof)
    except (Misfit, KeyError):
        return False
    return True


def holds(binary, folder, deck, path, layer, make):
    file = folder / "certificate.json"
    command = [binary, "check", deck, path, "--certificate", file, "--format", "json"]
    cells = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=False).stdout)["cells"]
    certificate, layout = json.loads(file.read_text())["cells"], db.Layout()
    layout.read(str(path))
    bound = cost = cores = passed = 0
    for cell in (cell for cell in cells if cell["graphs"][0]["cost"]):
        [proof] = certificate[cell["name"]].values()
        shapes = db.Region(layout.cell(cell["name"]).begin_shapes_rec(layout.layer(*layer))).merged(False, 0)
        graph = make(shapes, lambda nanometres: round(nanometres / 1000 / layout.dbu))
        bound, cost, cores = bound + proved(graph, proof), cost + cell["graphs"][0]["cost"], cores + len(proof["cores"])
        passed += sum(fits(graph, it) for it in forgeries(proof)) if proof["cycles"] and len(cells) > 1 else 0
    good = 0 < bound == cost and not passed
    print(f"{'ok' if good else 'FAILED'}: {deck.stem} on {path.name}: {bound} of {cost} proved, {cores} cores, {passed} forgeries pass")
    return good


def main():
    def features(spacing, colours=2):
        return lambda shapes, units: Features(shapes, units(spacing), 1, colours)

    def shifters(*sizes):
        return lambda shapes, units: Shifters(shapes, [units(it) for it in sizes], 2, 3)

    with tempfile.TemporaryDirectory() as name:
        folder, decks = Path(name), SHARED / "decks"
        (folder / "dense.rule").write_text("dark-field G on 10/0 { b = 1nm, B = 290nm, phases = [1/1, 1/2], fix space }")
        (folder / "three.rule").write_text("multi-patterning G on 11/0 { b = 1nm, B = 135nm, masks = [1/1, 1/2, 1/3], fix space }")
        rows = folder / "rows.gds"
        subprocess.run([sys.executable, SHARED / "tools/place_rows.py", "1000", rows], stdout=subprocess.DEVNULL, check=True)
        results = [
            holds(sys.argv[1], folder, *case)
            for case in [
                (decks / "nangate.metal1.rule", NANGATE, (11, 0), features(90)),
                (decks / "nangate.contact.rule", NANGATE, (10, 0), features(130)),
                (decks / "nangate.poly.rule", NANGATE, (9, 0), features(150)),
                (decks / "asap7.m1.rule", ASAP7, (19, 0), features(36)),
                (decks / "asap7.v0.rule", ASAP7, (18, 0), features(54)),
                (decks / "nangate.contact.rule", rows, (10, 0), features(130)),
                (decks / "nangate.metal1.rule", rows, (11, 0), features(90)),
                (folder / "dense.rule", NANGATE, (10, 0), features(290)),
                (folder / "three.rule", NANGATE, (11, 0), features(135, 3)),
                (decks / "nangate.bright-widen.rule", NANGATE, (9, 0), shifters(50, 80, 25, 50)),
                (decks / "sky130.bright-widen.rule", SKY130, (66, 20), shifters(150, 200, 75, 150)),
            ]
        ]
    sys.exit(not all(results))


if __name__ == "__main__":
    main()

#!/usr/bin/env python3
"""Compare each layer function, operator, edge layer, direction and net rule with KLayout, on seeded random layouts.

A layer of polygons is compared point for point: KLayout's result is drawn into the layout, and psmdrc must find that
the two do not differ. Edges and violations are compared place for place. A third of the cells have edges at 45°, on a
grid that keeps every crossing whole.
"""
import itertools
import random
import sys
import tempfile
from pathlib import Path

from klayout import db
from peer import boxes, features, reported

PROJECTED = db.Metrics.Projection
CONNECTS = "layer a = 1/0\nlayer b = 2/0\nlayer c = 3/0\nlayer d = 4/0\nconnect a, c, b\nconnect b, d\n"


def those(collection, holds):
    return type(collection)([it for it in collection.each() if holds(it)])


def meeting(a, b, least=1):
    """KLayout's `interacting` misses some corners that touch a slanted edge, but `touches` does not."""
    return those(a, lambda it: sum(it.touches(other) for other in b.each()) >= least)


def swept(region, left, bottom, right, top):
    return region.minkowski_sum(db.Box(-left, -bottom, right, top))


def shrunk(region, left, bottom, right, top):
    return region - swept(db.Region(region.bbox().enlarged(500)) - region, right, top, left, bottom)


def sides(region):
    """Each edge with those before and after it. KLayout has the inside on the right."""
    for polygon in region.each():
        for contour in range(polygon.holes() + 1):
            edges = list(polygon.each_edge(contour))
            yield from zip(edges[-1:] + edges, edges, edges[1:] + edges[:1])


def is_convex(before, after):
    return before.d().vprod(after.d()) < 0


def turned(pairs, upright):
    return those(pairs, lambda it: all((edge.dx() if upright else edge.dy()) == 0 for edge in (it.first, it.second)))


def apart(pairs):
    return those(pairs, lambda it: not it.first.intersects(it.second))


def holes(region):
    return region.holes().merged() - region


def nets(cell, stages):
    """By layer, each feature with its net, once the first `stages` connections are made. Only shared area connects."""
    found = [[[it, (n, index)] for index, it in enumerate(features(cell, n).each())] for n in (1, 3, 2, 4)]
    for lower, upper in itertools.pairwise(found):
        for one, other in [(p, q) for p in lower for q in upper if not (db.Region(p[0]) & db.Region(q[0])).is_empty()]:
            old, new = other[1], one[1]
            for entry in [it for layer in found for it in layer if it[1] == old]:
                entry[1] = new
    return dict(zip("acbd", found))


def by_net(cell, pairs, same):
    def net(edge):
        return next(net for polygon, net in known if polygon.inside(edge.p1))

    known = nets(cell, 3)["a"]
    return those(pairs, lambda it: (net(it.first) == net(it.second)) == same)


def antenna(cell, limit, side_walls=False, diode=False):
    """By KLayout's own check on layer b, with a as the gates."""
    layout = cell.layout()
    netter = db.LayoutToNetlist(db.RecursiveShapeIterator(layout, cell, []))
    a, b, c = (netter.make_polygon_layer(layout.layer(n, 0), str(n)) for n in (1, 2, 3))
    diodes = c.with_area(0, 2000, False)
    netter.register(diodes, "diodes")
    for one, other in (a, a), (b, b), (c, c), (a, c), (c, b), (c, diodes):
        netter.connect(one, other)
    netter.extract_netlist()
    factors = (0.0, 0.05) if side_walls else (1.0, 0.0)
    # It marks the metal, and psmdrc the gates on that net.
    marked = netter.antenna_check(a, 1.0, 0.0, b, *factors, limit, [[diodes, 0.0]] if diode else [])
    marked = db.Region(list(marked.each()))
    known = nets(cell, 2)
    wrong = {net for polygon, net in known["b"] if not (marked & db.Region(polygon)).is_empty()}
    return [polygon.bbox() for polygon, net in known["a"] if net in wrong]


def off_pitch(a, pitch, up_to):
    def owner(edge):
        return next(it.bbox() for it in a.each() if it.inside(edge.p1))

    pairs = turned(a.isolated_check(up_to, False, PROJECTED), True)
    owners = {tuple(sorted((owner(it.first), owner(it.second)))) for it in pairs.each()}
    return [
        db.Box(max(p.left, q.left), max(p.bottom, q.bottom), min(p.right, q.right), min(p.top, q.top))
        for p, q in owners
        if abs(p.left + p.right - q.left - q.right) != 2 * pitch
    ]


POLYGONS = {
    "a overlapping b": lambda a, b, _: a.overlapping(b),
    "a covering c": lambda a, _, cell: a.overlapping(features(cell, 3).inside(a)),
    "a touching b": lambda a, b, _: meeting(a, b).not_overlapping(b),
    "a clear-of b": lambda a, b, _: a - meeting(a, b),
    "a interacting edges(b, vertical)": lambda a, b, _: a.interacting(b.edges().with_angle(90, False)),
    "a clear-of edges(b)": lambda a, b, _: a.not_interacting(b.edges()),
    "grow(a, x = 20nm)": lambda a, *_: swept(a, 20, 0, 20, 0),
    "grow(a, 20nm, top = 60nm, left = 0nm)": lambda a, *_: swept(a, 0, 20, 20, 60),
    "shrink(a, y = 20nm)": lambda a, *_: shrunk(a, 0, 20, 0, 20),
    "shrink(a, left = 40nm, top = 20nm)": lambda a, *_: shrunk(a, 40, 0, 0, 20),
    "select(a, area < 9600nm2)": lambda a, *_: a.with_area(0, 9600, False),
    "select(a, perimeter >= 601nm)": lambda a, *_: a.with_perimeter(601, None, False),
    "select(a, box-width > 80nm, box-height != 120nm)": lambda a, *_: a.with_bbox_width(81, None, False).with_bbox_height(120, True),
    "select(a, short-side <= 80nm)": lambda a, *_: a.with_bbox_min(0, 81, False),
    "select(a, long-side(modulo = 80nm) == 0nm)": lambda a, *_: those(a, lambda it: max(it.bbox().width(), it.bbox().height()) % 80 == 0),
    "select(a, rectangle)": lambda a, *_: a.rectangles(),
    "select(a, square == false)": lambda a, *_: a.non_squares(),
    "select(a, neighbours(b) >= 2)": lambda a, b, _: meeting(a, b, 2),
    "boxes(a)": lambda a, *_: a.extents(),
    "labelled(a, \"V*[0]\")": lambda a, _, cell: those(a, lambda it: any(it.touches(db.Box(at, at)) for at in labels(cell, "VDD[0]", "VSS[0]"))),
}
# Where two corners meet, KLayout's contours differ from psmdrc's. These are compared on cells with no such place.
BY_CONTOUR = {
    "holes(a)": lambda a, *_: holes(a),
    "filled(a)": lambda a, *_: a.hulls(),
    "select(a, holes >= 1)": lambda a, *_: a.with_holes(1, None, False),
    "select(a, corners == 8)": lambda a, *_: those(a, lambda it: it.num_points() == 8),
    "corners(a, 5nm, angle == 90deg)": lambda a, *_: a.corners(-90, -90, 5),
    "corners(a, 5nm, concave)": lambda a, *_: a.corners(1, 179, 5),
}
ON_UPRIGHT = {
    "grow(edges(a), outward = 30nm)": lambda a, *_: a.edges().extended_out(30),
    "grow(edges(a, horizontal), inward = 10nm, along = 5nm)": lambda a, *_: a.edges().with_angle(0, False).extended(5, 5, 0, 10, False),
    "faults(space(a, metric = projected, abutting = true) >= 90nm)": lambda a, *_: apart(a.space_check(90, False, PROJECTED)).polygons(0),
}
EDGES = {
    "edges(a, length >= 80nm, length < 160nm)": lambda a, *_: a.edges().with_length(80, 160, False),
    "edges(a, angle == 135deg)": lambda a, *_: a.edges().with_angle(-45, False),
    "edges(a, convex-ends == 2, shoulder >= 80nm)": lambda a, *_: db.Edges(
        [e for p, e, n in sides(a) if is_convex(p, e) and is_convex(e, n) and min(p.sq_length(), n.sq_length()) >= 6400]
    ),
    "edges(a) and b": lambda a, b, _: a.edges() & b,
    "edges(a) not b": lambda a, b, _: a.edges() - b,
    "edges(a) and edges(b)": lambda a, b, _: a.edges() & b.edges(),
    "edges(a) not edges(b)": lambda a, b, _: a.edges() - b.edges(),
    "(edges(a) and b) or (edges(a) not b)": lambda a, *_: a.edges(),
    "(edges(a) and b) xor edges(a)": lambda a, b, _: a.edges() - b,
    "select(edges(a) and b, vertical, length > 40nm)": lambda a, b, _: (a.edges() & b).with_angle(90, False).with_length(41, None, False),
    "edges(a) interacting b": lambda a, b, _: a.edges().interacting(b),
    "edges(a) clear-of edges(b)": lambda a, b, _: a.edges().not_interacting(b.edges()),
    "edges(a) inside b": lambda a, b, _: those(a.edges(), lambda it: (db.Edges(it) - b).is_empty()),
    "edges(a) outside b": lambda a, b, _: those(a.edges(), lambda it: (db.Edges(it) & b).is_empty()),
}
CHECKS = {
    "width(a, direction = horizontal) >= 90nm": lambda a, *_: turned(a.width_check(90, False, PROJECTED), True),
    "space(a, direction = vertical) >= 90nm": lambda a, *_: turned(a.space_check(90, False, PROJECTED), False),
    "width(a, direction = vertical) <= 130nm": lambda a, *_: [
        db.Box(it.left, it.bottom, it.right, it.top + 130) for it in boxes(shrunk(a, 0, 0, 0, 130).merged(False, 0))
    ],
    "width(edges(a, length >= 80nm)) >= 90nm": lambda a, *_: a.edges().with_length(80, None, False).width_check(90),
    "space(edges(a, length >= 80nm)) >= 90nm": lambda a, *_: a.edges().with_length(80, None, False).space_check(90),
    "separation(edges(a), b, metric = projected) >= 50nm": lambda a, b, _: a.edges().separation_check(b.edges(), 50, False, PROJECTED),
    "enclosure(edges(a), b, metric = projected) >= 50nm": lambda a, b, _: b.edges().enclosing_check(a.edges(), 50, False, PROJECTED),
    "overlap(edges(a), b, metric = projected) >= 50nm": lambda a, b, _: a.edges().overlap_check(b.edges(), 50, False, PROJECTED),
    "overlap(a, b, metric = projected) >= 40nm": lambda a, b, _: a.overlap_check(b, 40, False, PROJECTED),
    "box-height(a) >= 100nm": lambda a, *_: a.with_bbox_height(0, 100, False),
    "neighbours(a, b) <= 1": lambda a, b, _: a.interacting(b, 2),
    "pitch(a, direction = horizontal, up-to = 90nm) == 160nm": lambda a, *_: off_pitch(a, 160, 90),
    "off-track(a, y = 80nm, offset = 20nm) == 0": lambda a, *_: those(a, lambda it: (it.bbox().bottom + it.bbox().top - 40) % 160),
    "space(a, nets = same) >= 90nm": lambda a, _, cell: by_net(cell, a.space_check(90), True),
    "space(a, nets = different) >= 90nm": lambda a, _, cell: by_net(cell, a.space_check(90), False),
    "antenna(b, a) <= 1.01": lambda *it: antenna(it[2], 1.01),
    "antenna(b, a, thickness = 50nm) <= 2.01": lambda *it: antenna(it[2], 2.01, side_walls=True),
    "antenna(b, a, diode = select(c, area < 2000nm2)) <= 0.51": lambda *it: antenna(it[2], 0.51, diode=True),
}


def labels(cell, *texts):
    return [it.text.position() for it in cell.shapes(cell.layout().layer(1, 5)) if it.text_string in texts]


def draw(rng, cell, is_slanted):
    """Cuts lie between the grid's lines, so that none only touches what it could connect."""
    def box(most):
        return db.Box(0, 0, 40 * rng.randint(1, most), 40 * rng.randint(1, most)).moved(40 * rng.randrange(20), 40 * rng.randrange(20))

    def shapes(layer, datatype=0):
        return cell.shapes(cell.layout().layer(layer, datatype))

    for layer, count in (1, 16), (2, 12), (4, 3):
        for _ in range(count):
            it = box(5)
            corners = [it.p1, db.Point(it.left, it.bottom + it.width()), db.Point(it.right, it.bottom)]
            shapes(layer).insert(db.Polygon(corners) if is_slanted and rng.random() < 0.3 else it)
    ring = box(3).enlarged(40)
    shapes(1).insert(db.Region(ring) - db.Region(ring.enlarged(-40)))
    for _ in range(40):
        shapes(3).insert(box(2).moved(10, 10))
    for text in "VDD[0]", "VSS[0]", "VDD[1]", "V0", "VDD[0]":
        shapes(1, 5).insert(db.Text(text, db.Trans(box(1).p1)))


def main():
    rng, layout = random.Random(1), db.Layout()
    polygons = POLYGONS | BY_CONTOUR | ON_UPRIGHT
    rules = [f"count(({text}) xor {100 + n}/0) == 0" for n, text in enumerate(polygons)]
    rules += [f"count({text}) == 0" for text in EDGES] + list(CHECKS)
    expected, met = {}, set()
    for index in range(150):
        cell, is_slanted = layout.create_cell(f"C{index}"), index % 3 == 0
        draw(rng, cell, is_slanted)
        a, b = features(cell, 1), features(cell, 2)
        is_plain = a.space_check(1).is_empty() and b.space_check(1).is_empty()
        for n, (text, make) in enumerate((polygons | EDGES | CHECKS).items()):
            if text not in POLYGONS and not is_plain or is_slanted and text in ON_UPRIGHT | CHECKS:
                continue
            made = make(a, b, cell)
            if text in polygons:
                cell.shapes(layout.layer(100 + n, 0)).insert(made)
            places = made if isinstance(made, list) else boxes(made.merged() if text in EDGES else made)
            expected[cell.name, n] = set() if text in polygons else set(places)
            met |= {n} if places else set()
    with tempfile.TemporaryDirectory() as folder:
        deck, path = Path(folder, "deck.rule"), Path(folder, "random.gds")
        deck.write_text(CONNECTS + "".join(f"check R{n}: {rule}\n" for n, rule in enumerate(rules)))
        layout.write(str(path))
        _, found = reported(sys.argv[1], deck, path, layout.dbu)
    wrong = {n: "KLayout finds nothing to compare" for n in range(len(rules)) if n not in met}
    for (name, n), places in expected.items():
        if differences := places ^ set(found[name, f"R{n}"]):
            wrong.setdefault(n, f"{name}: {differences & places} missed, {differences - places} false")
    for n, why in wrong.items():
        print(f"FAILED: {rules[n]}: {why}")
    print(f"{len(rules) - len(wrong)} of {len(rules)} operations agree, in {len(expected)} comparisons")
    sys.exit(bool(wrong))


if __name__ == "__main__":
    main()

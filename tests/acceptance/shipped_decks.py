#!/usr/bin/env python3
"""Run each deck in decks/ on its library, and compare every basic rule with KLayout both ways.

The rules are written out again here with KLayout's own operations. Lengths are nanometres.
"""
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from klayout import db
from peer import boxes, features, long_runs, reported, unmatched, wide_part

ROOT = Path(__file__).resolve().parents[2]
LAYOUTS = ROOT.parent / "shared/layouts"
PROJECTED = db.Metrics.Projection
ANY = (0, 10**6)
Marks = list[db.Box]
Rules = Iterator[tuple[str, Marks]]


class Peer:
    """The measures, on one cell."""

    def __init__(self, cell: db.Cell) -> None:
        self.cell = cell

    def units(self, nanometres: float) -> int:
        return round(nanometres / 1000 / float(self.cell.layout().dbu))

    def layers(self, *numbers: str) -> list[db.Region]:
        return [features(self.cell, *map(int, number.split("/"))) for number in numbers]

    def basic(self, name: str, layer: db.Region, width: int, space: int, exact: bool = False) -> Rules:
        too_wide = wide_part(layer, self.units(width)) if exact else db.Region()
        yield f"{name}.WIDTH", boxes(layer.width_check(self.units(width)), too_wide)
        yield f"{name}.SPACE", boxes(layer.space_check(self.units(space)))

    def square(self, layer: db.Region, side: int) -> Marks:
        """The features that are anything else."""
        size = self.units(side)
        return [p.bbox() for p in layer.each() if not p.is_box() or (p.bbox().width(), p.bbox().height()) != (size, size)]

    def area(self, layer: db.Region, area: int) -> Marks:
        return boxes(layer.with_area(0, area * self.units(1) ** 2, False))

    def enclosure(self, inner: db.Region, outer: db.Region, margin: int) -> Marks:
        return boxes(outer.enclosing_check(inner, self.units(margin)), inner - outer)

    def stretched(self, inner: db.Region, outer: db.Region, margin: int, ways: list[tuple[int, int, int, int]]) -> Marks:
        """The inner boxes that stick out of the outer layer whichever way they are stretched."""
        failing = set(boxes(inner))
        for way in ways:
            left, bottom, right, top = (self.units(margin) * side for side in way)
            grown = {db.Box(b.left - left, b.bottom - bottom, b.right + right, b.top + top): b for b in failing}
            region = db.Region([db.Polygon(box) for box in grown])
            region.merged_semantics = False
            failing = {grown[box] for box in boxes(region.not_inside(outer))}
        return list(failing)

    def opposite(self, inner: db.Region, outer: db.Region, margin: int) -> Marks:
        return self.stretched(inner, outer, margin, [(1, 0, 1, 0), (0, 1, 0, 1)])

    def one_side(self, inner: db.Region, outer: db.Region, margin: int) -> Marks:
        return self.stretched(inner, outer, margin, [(1, 0, 0, 0), (0, 1, 0, 0), (0, 0, 1, 0), (0, 0, 0, 1)])

    def end_cap(self, line: db.Region, crossed: db.Region, margin: int) -> Marks:
        caps = (crossed.edges() & line).extended_out(self.units(margin))
        return boxes(caps - line - crossed)

    def by_length(self, layer: db.Region, space: int, *ranges: tuple[int, int]) -> Marks:
        first, second = (layer.edges().with_length(self.units(low) + 1, self.units(high) + 1, False) for low, high in ranges)
        return boxes(first.separation_check(second, self.units(space), False, PROJECTED))

    def corners(self, layer: db.Region, space: int) -> Marks:
        return boxes(layer.space_check(self.units(space), max_projection=1))

    def wide(self, layer: db.Region, width: int, run: int, space: int) -> Marks:
        """Runs are taken along the wide parts' whole outlines, which go on under small bumps."""
        outline = wide_part(layer, self.units(width)).edges()
        pairs = (outline & layer.edges()).separation_check(layer.edges(), self.units(space))
        if not run or pairs.is_empty():
            return boxes(pairs)
        strips = outline.separation_check(layer.edges(), self.units(space), False, PROJECTED)
        return long_runs(strips, self.units(run))


def freepdk45(peer: Peer) -> Rules:
    active, poly, contact, m1, via1, m2, via2 = peer.layers("1", "9", "10", "11", "12", "13", "14")
    yield from peer.basic("PO", poly, 50, 75)
    yield "PO.ENDCAP", peer.end_cap(poly, active, 55)
    yield from peer.basic("CT", contact, 65, 75)
    yield "CT.TO-POLY", boxes(contact.outside(poly).separation_check(poly, peer.units(35)))
    yield "CT.LANDING", peer.enclosure(contact, (active + poly).merged(), 5)
    for name, metal, size, cuts in [("M1", m1, 65, {"CT": contact, "V1": via1}), ("M2", m2, 70, {"V1": via1, "V2": via2})]:
        yield from peer.basic(name, metal, size, size)
        for cut_name, cut in cuts.items():
            yield f"{name}.AROUND-{cut_name}", peer.opposite(cut, metal, 35)
        for width, run in [(90, 300), (270, 900), (500, 1800), (900, 2700), (1500, 4000)]:
            yield f"{name}.WIDE.{width}", peer.wide(metal, width, run, width)


def asap7(peer: Peer) -> Rules:
    gate, active, lig, lisd, v0, m1, m2 = peer.layers("7", "11", "16", "17", "18", "19", "20")
    yield from peer.basic("GATE", gate, 20, 34, exact=True)
    yield "GATE.PITCH", boxes(gate.not_interacting(gate.space_check(peer.units(34) + 1, False, PROJECTED).edges()))
    yield "GATE.ENDCAP", peer.end_cap(gate, active, 4)
    yield "V0.WIDTH", boxes(v0.width_check(peer.units(18)))
    yield "V0.SPACE", peer.by_length(v0, 18, ANY, ANY)
    yield "V0.CORNER", peer.corners(v0, 27)
    yield "V0.IN-M1", peer.one_side(v0, m1, 5)
    yield "V0.IN-LISD", peer.opposite(v0.interacting(lisd).outside(lig), lisd, 3)
    for name, metal in [("M1", m1), ("M2", m2)]:
        yield from peer.basic(name, metal, 18, 18)
        yield f"{name}.TIP-SIDE", peer.by_length(metal, 25, (0, 36), (36, ANY[1]))
        yield f"{name}.TIP-TIP", peer.by_length(metal, 27, (24, 36), (24, 36))
        yield f"{name}.NARROW-TIPS", peer.by_length(metal, 31, (0, 24), (0, 24))
        yield f"{name}.CORNER", peer.corners(metal, 20)
        yield f"{name}.AREA", peer.area(metal, 504)


def sky130(peer: Peer) -> Rules:
    diff, poly, licon, li1 = peer.layers("65/20", "66/20", "66/44", "67/20")
    mcon, met1, via, met2 = peer.layers("67/44", "68/20", "68/44", "69/20")
    yield from peer.basic("PO", poly, 150, 210)
    yield "PO.ENDCAP", peer.end_cap(poly, diff, 130)
    yield from peer.basic("LICON", licon, 170, 170, exact=True)
    yield "LICON.LENGTH", peer.square(licon, 170)
    yield "LICON.IN-DIFF", peer.enclosure(licon.interacting(diff), diff, 40)
    yield "LICON.IN-POLY", peer.enclosure(licon.interacting(poly), poly, 50)
    yield "LICON.IN-POLY-ENDS", peer.opposite(licon.interacting(poly), poly, 80)
    yield "LICON.IN-NPC", peer.enclosure(licon.interacting(poly), peer.layers("95/20")[0], 100)
    yield from peer.basic("LI", li1, 170, 170)
    yield "LI.AROUND-LICON", peer.opposite(licon, li1, 80)
    yield "LI.AREA", peer.area(li1, 56100)
    yield from peer.basic("MCON", mcon, 170, 190, exact=True)
    yield "MCON.LENGTH", peer.square(mcon, 170)
    yield "MCON.ON-LI", boxes(mcon - li1)
    for name, metal, cut_name, cut, margin, ends, area in [
        ("M1", met1, "MCON", mcon, 30, 60, 83000),
        ("M2", met2, "VIA", via, 55, 85, 67600),
    ]:
        yield from peer.basic(name, metal, 140, 140)
        yield f"{name}.WIDE", peer.wide(metal, 3000, 0, 280)
        yield f"{name}.AROUND-{cut_name}", peer.enclosure(cut, metal, margin)
        yield f"{name}.AROUND-{cut_name}-ENDS", peer.opposite(cut, metal, ends)
        yield f"{name}.AREA", peer.area(metal, area)


def main() -> None:
    binary, failed = sys.argv[1], False
    for rules, library in [
        (freepdk45, "NangateOpenCellLibrary.gds"),
        (asap7, "asap7sc7p5t_28_R_220121a.gds"),
        (sky130, "sky130_fd_sc_hd.gds"),
    ]:
        process, path, layout = rules.__name__, LAYOUTS / library, db.Layout()
        layout.read(str(path))
        names, places = reported(binary, ROOT / f"decks/{process}/drc.rule", path, layout.dbu)
        errors = dict.fromkeys(names, 0)
        for cell in layout.top_cells():
            marks = dict(rules(Peer(cell)))
            if set(marks) != set(names):
                raise SystemExit(f"{process}: not in both the deck and this script: {set(marks) ^ set(names)}")
            for name in names:
                ours = places[cell.name, name]
                missed, false = unmatched(marks[name], ours), unmatched(ours, marks[name])
                errors[name] += len(ours)
                if missed or false:
                    failed = True
                    print(f"{cell.name}: {name}: missed {missed}, false {false}")
        whole = [binary, "check", str(ROOT / f"decks/{process}/{process}.rule"), str(path)]
        failed |= subprocess.run(whole, stdout=subprocess.DEVNULL, check=False).returncode not in (0, 1)
        print(f"{process}: {len(names)} checks; errors:", {name: count for name, count in errors.items() if count})
    sys.exit(failed)


if __name__ == "__main__":
    main()

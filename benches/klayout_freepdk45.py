#!/usr/bin/env python3
"""The rules of decks/freepdk45/drc.rule in KLayout's operations, to time and to compare with. Lengths are nanometres."""
import argparse
import itertools
from collections.abc import Iterator

from klayout import db

PROJECTED = db.Metrics.Projection
METALS = [65, 70, 70, 140, 140, 140, 400, 400, 800, 800]
VIAS = [(65, 75), (70, 85), (70, 85), (140, 160), (140, 160), (140, 160), (400, 440), (400, 440), (800, 880)]
WIDE = {5: (90, 300), 6: (270, 900), 7: (500, 1800), 8: (900, 2700), 9: (1500, 4000)}
FRONT_END = ["active", "pwell", "nwell", "nimplant", "pimplant", "vtg", "vth", "thkox", "poly", "contact"]
Marks = db.Region | db.Edges | db.EdgePairs
Rules = Iterator[tuple[str, Marks]]


class Process:
    def __init__(self, cell: db.Cell, store: db.DeepShapeStore | None) -> None:
        """With a store, the hierarchy is kept."""
        self.cell, self.store = cell, store
        names = FRONT_END + [f"{'via' if n % 2 else 'metal'}{n // 2 + 1}" for n in range(19)]
        shapes = [cell.begin_shapes_rec(cell.layout().layer(number + 1, 0)) for number in range(len(names))]
        self.layers = {name: db.Region(it, store) if store else db.Region(it) for name, it in zip(names, shapes, strict=True)}
        self.gate = self.layers["poly"] & self.layers["active"]

    def units(self, nanometres: float) -> int:
        return round(nanometres / 1000 / float(self.cell.layout().dbu))

    def rules(self) -> Rules:
        """WELL.2 is left out, for which KLayout has no operation."""
        yield from self.devices()
        yield from self.wiring()
        yield from self.antennas()
        for name, layer in self.layers.items():
            yield f"GRID_{name}", layer.grid_check(self.units(2.5), self.units(2.5))

    def apart(self, pairs: db.EdgePairs) -> db.EdgePairs:
        return pairs.with_distance(1, None, False)

    def devices(self) -> Rules:
        active, pwell, nwell, nimplant, pimplant, vtg, vth, _, poly, contact = (self.layers[it] for it in FRONT_END)
        well, implant, gate, metal1, u = nwell + pwell, nimplant + pimplant, self.gate, self.layers["metal1"], self.units
        for name, layer, least in [("WELL.4_n", nwell, 200), ("WELL.4_p", pwell, 200), ("POLY.1", poly, 50), ("ACTIVE.1", active, 90),
                                   ("IMPLANT.3", implant, 45), ("CONTACT.1", contact, 65)]:
            yield name, layer.width_check(u(least))
        for name, layer, least in [("WELL.3_n", nwell, 135), ("WELL.3_p", pwell, 135), ("POLY.6", poly, 75), ("ACTIVE.2", active, 80),
                                   ("IMPLANT.4", implant, 45), ("CONTACT.2", contact, 75)]:
            yield name, layer.space_check(u(least))
        for name, one, other, least in [("POLY.5", poly, active, 50), ("IMPLANT.1", implant, gate, 70), ("IMPLANT.2", implant, contact, 25)]:
            yield name, self.apart(one.separation_check(other, u(least), False, PROJECTED))
        for name, inner, outer, least in [("ACTIVE.3", active, well, 55), ("CONTACT.4", contact, active, 5), ("CONTACT.5", contact, poly, 5)]:
            yield name, inner.inside(outer).enclosed_check(outer, u(least))
        yield "WELL.1", nwell & pwell
        yield "VT.1", (vtg + vth) - well
        yield "POLY.2", gate.space_check(u(140), False, PROJECTED)
        yield "POLY.4", self.apart(gate.enclosed_check(active, u(70), False, PROJECTED))
        yield "ACTIVE.4", active - well
        yield "IMPLANT.5", nimplant & pimplant
        yield "CONTACT.3", contact - active - poly - metal1
        yield "CONTACT.6", contact.separation_check(poly, u(35))
        yield "CONTACT.SIZE", contact - contact.squares().with_bbox_max(0, u(65) + 1, False)
        yield "CONTACT.LANDING", contact - active - poly
        yield "CONTACT.COVER", contact - metal1

    def two_sides(self, cut: db.Region, metal: db.Region) -> db.Region:
        """The cuts that lack the margin both ways."""
        short = cut.enclosed_check(metal, self.units(35), False, PROJECTED).first_edges()
        upright, level = (short.with_angle(it, False).centers(0, 0.5) for it in (90, 0))
        return cut.interacting(upright).interacting(level)

    def wiring(self) -> Rules:
        u, below = self.units, self.layers["contact"]
        for n, size in enumerate(METALS, 1):
            metal = self.layers[f"metal{n}"]
            yield f"METAL{n}.1", metal.width_check(u(size))
            yield f"METAL{n}.2", metal.space_check(u(size))
            wider = metal
            for rule, (wide, long) in WIDE.items():
                if wide > size:
                    wider = wider.sized(-u(wide / 2)).sized(u(wide / 2))
                    yield f"METAL{n}.{rule}", wider.edges().with_length(u(long), None, False).space_check(u(wide))
            if n <= 3:
                yield f"METAL{n}.3", self.two_sides(below.inside(metal), metal)
                below = self.layers[f"via{n}"]
                yield f"METAL{n}.4", self.two_sides(below, metal)
        for n, (size, space) in enumerate(VIAS, 1):
            via = self.layers[f"via{n}"]
            yield f"VIA{n}.1_width", via.width_check(u(size))
            yield f"VIA{n}.1_length", via.edges().with_length(u(size), True)
            yield f"VIA{n}.2", via.space_check(u(space))
            yield f"VIA{n}.3", via - self.layers[f"metal{n}"]
            yield f"VIA{n}.4", via - self.layers[f"metal{n + 1}"]

    def antennas(self) -> Rules:
        layers = self.layers
        diffusion = layers["active"] - layers["poly"]
        diode = (diffusion & layers["nimplant"]) - layers["nwell"]
        stack = [layers["poly"], *list(layers.values())[len(FRONT_END) - 1 :]]
        for n in range(1, 11):
            if layers[f"metal{n}"].is_empty():
                yield f"METAL{n}_ANTENNA", db.Region()
                continue
            nets = db.LayoutToNetlist(self.store) if self.store else db.LayoutToNetlist(self.cell.name, self.cell.layout().dbu)
            nets.threads = 2
            chain = [self.gate, *stack[: 2 * n + 1]]
            for index, layer in enumerate([*chain, diffusion, diode]):
                nets.register(layer, str(index))
                nets.connect(layer)
            for one, other in [*itertools.pairwise(chain), (diffusion, layers["contact"]), (diode, diffusion)]:
                nets.connect(one, other)
            nets.extract_netlist()
            yield f"METAL{n}_ANTENNA", nets.antenna_check(self.gate, chain[-1], 300.0, [[diode, 0.0]]).dup()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("layout")
    parser.add_argument("--mode", choices=["deep", "flat"], default="deep")
    args = parser.parse_args()
    layout, store = db.Layout(), db.DeepShapeStore()
    layout.read(args.layout)
    store.threads = 2
    for name, marks in Process(layout.top_cell(), store if args.mode == "deep" else None).rules():
        print(name, marks.count(), flush=True)


if __name__ == "__main__":
    main()

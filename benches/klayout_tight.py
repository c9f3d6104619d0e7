#!/usr/bin/env python3
"""KLayout on the six rules of nangate.tight.rule, as the peer for speed.py. Prints each rule's count.

Where a rule can be checked on merged edges, it is: that is KLayout's quicker way.
"""
import argparse
import os

from klayout import db

LAYERS = {"poly": 9, "contact": 10, "metal": 11}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("layout")
    parser.add_argument("--mode", choices=["flat", "deep", "tiled"], default="tiled")
    args = parser.parse_args()

    layout = db.Layout()
    layout.read(args.layout)
    nm, threads = round(0.001 / layout.dbu), len(os.sched_getaffinity(0))
    shapes = {name: layout.top_cell().begin_shapes_rec(layout.layer(number, 0)) for name, number in LAYERS.items()}
    if args.mode == "tiled":
        tiles, pairs, small = db.TilingProcessor(), db.EdgePairs(), db.Region()
        for name, source in shapes.items():
            tiles.input(name, source)
        tiles.output("pairs", pairs)
        tiles.output("small", small)
        tiles.dbu, tiles.threads = layout.dbu, threads
        tiles.tile_size(30, 30)
        tiles.tile_border(0.7, 0.7)
        checks = [
            f"e.width_check({75 * nm})",
            f"e.space_check({75 * nm})",
            f"m.notch_check({350 * nm})",
            f"poly.edges.separation_check(e, {30 * nm})",
            f"e.enclosing_check(contact.edges, {5 * nm})",
        ]
        script = "var m = metal.merged; var e = m.edges; " + "".join(f"_output(pairs, {check}); " for check in checks)
        tiles.queue(script + f"_output(small, contact - m); _output(small, m.with_area(0, {20_000 * nm * nm}, false))")
        tiles.execute("tight")
        print(pairs.count(), small.count())
        return
    store = db.DeepShapeStore()
    store.threads = threads
    poly, contact, metal = (db.Region(source, store) if args.mode == "deep" else db.Region(source) for source in shapes.values())
    metal.merge()
    edges = metal.edges()
    print(
        edges.width_check(75 * nm).count(),
        edges.space_check(75 * nm).count(),
        metal.notch_check(350 * nm).count(),
        poly.edges().separation_check(edges, 30 * nm).count(),
        edges.enclosing_check(contact.edges(), 5 * nm).count() + (contact - metal).count(),
        metal.with_area(0, 20_000 * nm * nm, False).count(),
    )


if __name__ == "__main__":
    main()

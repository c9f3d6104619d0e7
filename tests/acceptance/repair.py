#!/usr/bin/env python3
"""Repair whole libraries and a routed block with the shipped decks, and compare their circuits with KLayout's extraction.

usage: repair.py PSMDRC
"""
import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

from klayout import db
from peer import features

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"


@dataclass(frozen=True)
class Library:
    """Layers are GDS numbers. `joins` conduct where they overlap, and `active` stands for its terminals."""

    file: str
    active: int
    poly: int
    poly_cut: int | None
    joins: list[tuple[int, int]]
    labels: tuple[int, int]


NANGATE = Library("NangateOpenCellLibrary.gds", 1, 9, None, [(1, 10), (9, 10), (10, 11), (11, 12), (12, 13)], (11, 0))
ASAP7 = Library(
    "asap7sc7p5t_28_R_220121a.gds",
    11,
    7,
    10,
    [(11, 17), (7, 16), (16, 17), (16, 18), (17, 18), (18, 19), (19, 21), (21, 20)],
    (19, 251),
)


# By deck, how many cells must be colourable afterwards. Rows keep their height, and ASAP7 its fins and gates.
DECKS = {
    "freepdk45/metal1": (NANGATE, 134),
    "freepdk45/contact": (NANGATE, 135),
    "freepdk45/poly": (NANGATE, 111),
    "asap7/m1": (ASAP7, 188),
}
# SKY130 from its lowest metal up, a conductor and then a via.
STACK = [(number, datatype) for number in range(67, 73) for datatype in (20, 44)][:-1]


def netlist(cell: db.Cell, library: Library) -> db.Netlist:
    extractor = db.LayoutToNetlist(cell.name, cell.layout().dbu)
    layers = {number: features(cell, number) for join in library.joins for number in join}
    if library.poly_cut is not None:
        layers[library.poly] -= features(cell, library.poly_cut)
    gates = layers[library.active] & layers[library.poly]
    layers[library.active] -= features(cell, library.poly)
    labels = db.Texts(cell.begin_shapes_rec(cell.layout().layer(*library.labels)))
    for name, region in [*layers.items(), ("gates", gates), ("labels", labels)]:
        extractor.register(region, str(name))
    terminals: dict[str, db.ShapeCollection] = {"SD": layers[library.active], "G": gates, "P": layers[library.poly]}
    extractor.extract_devices(db.DeviceExtractorMOS3Transistor("MOS"), terminals)
    for region in layers.values():
        extractor.connect(region)
    for a, b in library.joins:
        extractor.connect(layers[a], layers[b])
    extractor.connect(layers[library.labels[0]], labels)
    extractor.extract_netlist()
    return extractor.netlist().dup()


def same_circuit(old: db.Netlist, new: db.Netlist) -> bool:
    names = [sorted(net.name for circuit in side.each_circuit() for net in circuit.each_net()) for side in (old, new)]
    return names[0] == names[1] and bool(db.NetlistComparer().compare(old, new))


def psmdrc(binary: str, *arguments: object) -> list[dict[str, Any]]:
    done = subprocess.run([binary, *map(str, arguments), "--format", "json"], capture_output=True, check=False)
    if done.returncode not in (0, 1):
        raise SystemExit(done.stderr.decode())
    cells: list[dict[str, Any]] = json.loads(done.stdout)["cells"]
    return cells


def faults(binary: str, deck: Path, library: Library, least: int, scratch: Path) -> Iterator[str]:
    source, fixed, again = SHARED / "layouts" / library.file, scratch / "fixed.gds", scratch / "again.gds"
    before, after = psmdrc(binary, "check", deck, source), psmdrc(binary, "fix", deck, source, "-o", fixed)
    psmdrc(binary, "fix", deck, fixed, "-o", again)
    if fixed.read_bytes() != again.read_bytes():
        yield "a second repair changed the file"
    layouts = [db.Layout(), db.Layout()]
    for layout, path in zip(layouts, (source, fixed)):
        layout.read(str(path))
    if (colourable := sum(not cell["graphs"][0]["unresolved"] for cell in after)) < least:
        yield f"only {colourable} cells are colourable"
    for old, new in zip(before, after, strict=True):
        name = old["name"]
        if any(b["violations"] > a["violations"] for a, b in zip(old["checks"], new["checks"], strict=True)):
            yield f"{name} breaks a check"
        if new["repair"]["changed"] and not same_circuit(*(netlist(one.cell(name), library) for one in layouts)):
            yield f"{name} is another circuit"


def placed_faults(binary: str, scratch: Path) -> Iterator[str]:
    """Repaired cells must still abut, or their parent would hold them back."""
    rows = scratch / "rows.gds"
    subprocess.run([sys.executable, SHARED / "tools/place_rows.py", "300", rows], check=True, capture_output=True)
    for cell in psmdrc(binary, "fix", SHARED / "decks/nangate.repair-rows.rule", rows, "-o", scratch / "fixed.gds"):
        if cell["name"] != "TOP" and cell["repair"]["unresolved_after"]:
            yield f"{cell['name']}: {cell['repair']['blocked']}"


def nets_by_contact(path: Path) -> dict[db.Point, int]:
    """The net of each contact up from the lowest metal."""
    layout = db.Layout()
    layout.read(str(path))
    extractor = db.LayoutToNetlist("TOP", layout.dbu)
    layers = [features(layout.top_cell(), *layer) for layer in STACK]
    for index, layer in enumerate(layers):
        extractor.register(layer, str(index))
        extractor.connect(layer)
    for lower, upper in pairwise(layers):
        extractor.connect(lower, upper)
    extractor.extract_netlist()
    nets = (net for circuit in extractor.netlist().each_circuit() for net in circuit.each_net())
    return {it.bbox().center(): net.cluster_id for net in nets for it in extractor.shapes_of_net(net, layers[1]).each()}


def block_faults(binary: str, scratch: Path) -> Iterator[str]:
    deck, source, fixed = ROOT / "decks/sky130/met2.rule", SHARED / "layouts/RAM32_1RW1R.gds.gz", scratch / "fixed.gds"
    psmdrc(binary, "fix", deck, source, "-o", fixed)
    [old], [new] = (psmdrc(binary, "check", deck, path) for path in (source, fixed))
    if (mended := old["graphs"][0]["unresolved"] - new["graphs"][0]["unresolved"]) < 120:
        yield f"only {mended} errors are mended"
    yield from (f"{a['name']} is broken" for a, b in zip(old["checks"], new["checks"], strict=True) if b["violations"] > a["violations"])
    before, after = nets_by_contact(source), nets_by_contact(fixed)
    pairs = {(net, after[at]) for at, net in before.items() if at in after}
    if not pairs or len(before) != len(after) or {len(set(it.values())) for it in (before, after)} != {len(pairs)}:
        yield "the nets have changed"


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    binary, failed = sys.argv[1], False
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        cases = {name: faults(binary, ROOT / f"decks/{name}.rule", *wanted, scratch) for name, wanted in DECKS.items()}
        cases |= {"placed rows": placed_faults(binary, scratch), "a routed block": block_faults(binary, scratch)}
        for name, case in cases.items():
            found = list(case)
            print(f"{'FAIL' if found else 'ok  '} {name}", *found[:5], sep="\n     ", flush=True)
            failed |= bool(found)
    sys.exit(failed)


if __name__ == "__main__":
    main()

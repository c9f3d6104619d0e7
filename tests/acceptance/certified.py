#!/usr/bin/env python3
"""Have `verify` certify each two-colour optimum of the shared acceptance run that flows.py leaves out,
and see that waivers and colours outlast an edit of a placed design."""
import sys
from pathlib import Path

from klayout import db

sys.path.insert(0, str(Path(__file__).resolve().parents[3] / "shared/tools"))
accept, flows = __import__("accept"), __import__("flows")


def edit(a):
    """One cell of a thousand goes, and the others are listed in another order."""
    placed, edited, waivers, old = a.rows(1000), a.scratch / "edited.gds", a.scratch / "known.yaml", a.scratch / "old.gds"
    a.psmdrc("check", "nangate.metal1", placed, "--write-waivers", waivers, "--masks", old)
    layout = db.Layout()
    layout.read(str(placed))
    top = layout.cell("TOP")
    instances = [it.cell_inst.dup() for it in top.each_inst()]
    gone = instances.pop(500).bbox(layout).enlarged(round(10 / layout.dbu))
    top.clear_insts()
    for instance in reversed(instances):
        top.insert(instance)
    layout.write(str(edited))

    def far_errors(*flags):
        found = flows.errors(a.psmdrc("check", "nangate.metal1", edited, "--waivers", waivers, *flags)[0])
        return sum(not db.DBox(*it["at"]).to_itype(layout.dbu).touches(gone) for it in found)

    loose, kept = far_errors(), far_errors("--keep", old, "--masks", a.output)
    layouts = [flows.read(str(path)) for path in (old, a.output)]
    before, after = (flows.merged(it.cell("TOP"), flows.METAL1_MASKS[0]) for it in layouts)
    changed = (before ^ after).not_interacting(db.Region(gone)).count()
    figure = f"away from it, {loose} waivers break; with --keep {kept}, and {changed} features change colour"
    # Without --keep, another optimum may leave an error on a cycle that no waiver names.
    accept.need(loose <= 1 and kept + changed == 0, figure)
    return figure


def cases(a):
    for deck, layout in [
        ("nangate.metal1", accept.NANGATE),
        ("nangate.poly", accept.NANGATE),
        ("asap7.m1", accept.ASAP7),
        ("asap7.v0", accept.ASAP7),
        ("sky130.poly", accept.SKY130),
        ("nangate.contact", a.rows(1000)),
        ("nangate.bright-space", accept.NANGATE),
        ("sky130.bright-widen", accept.SKY130),
    ]:
        yield f"certificate of {deck} on {layout.name}", lambda deck=deck, layout=layout: flows.certified(a, deck, layout)
    yield "an edit", lambda: edit(a)


if __name__ == "__main__":
    sys.exit(not accept.hold(cases, str(Path(sys.argv[1]).resolve())))

"""Before and after."""
from klayout import db
from playwright.sync_api import expect

from . import NANGATE, SHARED, TUTORIAL, Visit


def tutorial(visit: Visit) -> None:
    visit.open("fix", TUTORIAL / "masks.rule", TUTORIAL / "cells.gds", "-o", visit.folder / "fixed.gds")
    expect(visit.page.locator("#entries li")).to_have_count(0)
    after = visit.drawing()
    visit.page.click("#before")
    expect(visit.page.locator("#entries li")).to_have_count(2)
    assert visit.drawing() != after and visit.address()["state"] == "before"
    visit.press("b")
    assert visit.drawing() == after


def changes_and_colours(visit: Visit) -> None:
    page, fixed, names = visit.page, visit.folder / "fixed.gds", ["AND2_X1", "MUX2_X1", "XOR2_X1"]
    visit.open("fix", SHARED / "decks/nangate.metal1.rule", NANGATE, "-o", fixed, *(f"--cell={name}" for name in names))
    layouts = [db.Layout(), db.Layout()]
    for layout, path in zip(layouts, (NANGATE, fixed)):
        layout.read(str(path))

    def middles(region: db.Region) -> list[tuple[float, float]]:
        """Of the largest rectangle in each polygon."""
        boxes = (max((it.bbox() for it in shape.decompose_trapezoids()), key=db.Box.area) for shape in region.each_merged())
        return [(box.center().x * layouts[0].dbu, box.center().y * layouts[0].dbu) for box in boxes]

    marks = set()
    for name in names:
        old, new = (db.Region(it.cell(name).begin_shapes_rec(it.layer(11, 0))) for it in layouts)
        visit.load(f"#cell={name}")
        visit.screenshot(f"after-{name}")
        for plane in ("conflict", "violations"):
            page.get_by_label(plane, exact=True).uncheck()
        for plane, region in [("added by the repair", new - old), ("removed by the repair", old - new)]:
            if region.is_empty():
                expect(page.get_by_label(plane)).to_have_count(0)
                continue
            marks.add(plane)
            places = middles(region.sized(-20))
            marked = [visit.colours(*at) for at in places]
            page.get_by_label(plane).uncheck()
            assert places and all(visit.colours(*at) != colours for at, colours in zip(places, marked)), (name, plane)
        kept = middles((old & new).sized(-150))
        after = [red < blue for red, _, blue in (visit.colour(*at) for at in kept)]
        visit.press("b")
        before = [red < blue for red, _, blue in (visit.colour(*at) for at in kept)]
        assert before == after and len(set(after)) == 2, (name, before, after)
        visit.screenshot(f"before-{name}")
    assert len(marks) == 2


TESTS = [tutorial, changes_and_colours]

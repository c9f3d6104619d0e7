"""Cells with more violations than a list holds, or more shapes than a picture."""
from klayout import db
from playwright.sync_api import expect

from . import CHECKS, Visit, gap, layout_of

WHITE = (255, 255, 255)


def every_violation_is_reachable(visit: Visit) -> None:
    page = visit.page
    boxes = [box for x in range(40) for y in range(30) for box in gap(500 * x, 500 * y)]
    visit.open("check", *visit.save(CHECKS, layout_of({"A": boxes})))
    expect(page.locator("#list-heading")).to_have_text("1,200 violations of S")
    expect(page.locator("#sampled")).to_be_hidden()
    for x, y in [(19.5, 14.5), (0, 14.5), (19.5, 0)]:
        visit.load("")
        visit.click(x, y)
        expect(page.locator("#scale-length")).to_contain_text("nm")
        expect(page.locator("#entries .chosen span")).to_have_text(f"{x:g}, {y:g}")
    visit.load("")
    expect(page.locator("#layers")).to_contain_text("errors in each")
    visit.screenshot("crowd")
    while page.is_visible("#later"):
        page.locator("#later").dispatch_event("click")
    assert len(set(page.locator("#entries li span").all_text_contents())) == 1200


def sample_and_clusters(visit: Visit) -> None:
    page = visit.page
    layout = layout_of({"LEAF": gap(0, 0), "CHIP": [*gap(600_000, 400_000, 40), (300_000, 0, 300_020, 300)]})
    for origin, pitch, count in [((0, 0), 500, 110), ((400_000, 0), 5000, 30)]:
        array = db.Trans(*origin), db.Vector(pitch, 0), db.Vector(0, pitch), count, count
        layout.cell("CHIP").insert(db.CellInstArray(layout.cell("LEAF").cell_index(), *array))
    visit.open("check", *visit.save(CHECKS, layout), report=False)
    assert visit.table("rules")[1:] == [["S", "13,001", "1"], ["W", "1", "1"]]
    expect(page.locator("#list-heading")).to_have_text("13,001 violations of S")
    expect(page.locator("#sampled")).to_contain_text("An even sample of 2,999")
    expect(page.locator("#entries li span")).to_have_text(["13,000 × LEAF", "600, 400"])
    expect(page.locator("#layers")).to_contain_text("errors in each 9.38 µm square")
    visit.screenshot("clusters")
    dense, sparse, lone, clean = (visit.colour(*at) for at in [(24, 24), (470, 70), (595, 395), (200, 200)])
    assert sum(dense) < sum(sparse) < sum(WHITE) and lone != WHITE == clean, (dense, sparse, lone, clean)

    # A click on any region leads to a violation there, with its shapes drawn.
    for x, y in [(595, 395), (545, 145), (400, 0), (50, 50)]:
        visit.load("")
        visit.click(x, y)
        found = visit.position()
        assert abs(found[0] - x) < 6 and abs(found[1] - y) < 6, (x, y, found)
        assert visit.colour(found[0] + 0.08, found[1]) != WHITE == visit.colour(found[0] + 0.25, found[1] + 0.25)
    expect(page.locator("#step")).to_contain_text("of 2,999 sampled in S")
    page.click("#rules td:text-is('W')")
    visit.press("n")
    assert abs(visit.position()[0] - 300) < 0.1


TESTS = [every_violation_is_reachable, sample_and_clusters]

"""The matrix of abutments."""
from playwright.sync_api import expect

from . import NANGATE, ROOT, Visit, layout_of
from .basics import assert_fits

DECK = """layer metal = 1/0
layer boundary = 2/0
outline boundary
double-patterning DP on metal {
    b = 65nm
    B = 90nm
    masks = [1/101, 1/102]
}
"""
RAILS = [(0, -50, 1000, 50), (0, 950, 1000, 1050)]


def matrix(visit: Visit) -> None:
    page = visit.page
    report = visit.open("library", ROOT / "decks/freepdk45/metal1.rule", NANGATE, "--only=M1.DP", "--cell=X*", "--cell=A*_X1")
    names, abutments = [cell["name"] for cell in report["cells"]], report["library"]["abutments"]
    assert visit.table("rules")[1][-1] == str(len(abutments))
    page.click("#tab-abutments")

    def click(pair: dict[str, str], rows: list[str]) -> None:
        size = page.locator("#matrix").bounding_box()
        x, y = (names.index(pair["second"]) + 0.5) / len(names), (rows.index(pair["first"]) + 0.5) / len(rows)
        page.click("#matrix", position={"x": x * size["width"], "y": y * size["height"]})
        assert (visit.address()["cell"], visit.address()["beside"]) == (pair["first"], pair["second"])

    click(abutments[0], names)
    expect(page.locator("#entries")).to_contain_text(abutments[0]["violations"][0]["message"])
    visit.screenshot("library")

    last = abutments[-1]
    page.fill("#first", last["first"][:3].lower())
    rows = [name for name in names if last["first"][:3] in name]
    assert [row[0] for row in visit.table("criteria")] == rows == page.locator("#row-names span").all_text_contents() != names
    click(last, rows)
    page.fill("#first", abutments[0]["first"])
    page.fill("#second", abutments[0]["second"])
    page.press("#second", "Enter")
    expect(page.locator("#heading")).to_contain_text(abutments[0]["first"])
    page.fill("#second", "nothing")
    expect(page.locator("#pointed")).to_have_text("No cell has such a name.")

    heading = page.inner_text("#heading")
    page.reload()
    expect(page.locator("#heading")).to_have_text(heading)
    expect(page.locator("#ring")).to_be_visible()
    visit.press("n")
    assert page.inner_text("#heading") != heading
    assert_fits(visit, 340)
    visit.screenshot("narrow-library", full_page=True)


def rail_clash(visit: Visit) -> None:
    """One bar puts a cell's rails on the same mask, and two put them on opposite masks."""
    cells = {"ONE": [*RAILS, (400, 130, 600, 870)], "TWO": [*RAILS, (400, 130, 600, 460), (400, 540, 600, 870)]}
    visit.open("library", *visit.save(DECK, layout_of(cells, outline=(0, 0, 1000, 1000))))
    for address in ("#cell=ONE&beside=TWO", "#cell=TWO&beside=ONE"):
        visit.load(address)
        expect(visit.page.locator("#entries")).to_contain_text("rail-clash")
        x, y = map(float, visit.page.inner_text("#entries li span").split(","))
        assert x == 1 and y in (0, 1), (x, y)
        (red, _, blue), (other_red, _, other_blue) = visit.colour(0.8, y + 0.02), visit.colour(1.2, y + 0.02)
        assert (red < blue) != (other_red < other_blue), "the rail changes colour there"
        assert visit.colour(0.98, y + 0.02) != visit.colour(0.8, y + 0.02), "the box is drawn there"
    visit.screenshot("rail-clash")


TESTS = [matrix, rail_clash]

"""Stepping through a rule, and the address."""
from playwright.sync_api import expect

from . import CHECKS, Visit, gap, layout_of

THIN = (0, 2000, 20, 2300)
CELLS = {"A": gap(0, 0), "B": [*gap(0, 0), *gap(1000, 0), *gap(2000, 0), THIN], "C": [THIN], "D": [(0, 0, 100, 100)]}


def steps(visit: Visit) -> None:
    page = visit.page
    report = visit.open("check", *visit.save(CHECKS, layout_of(CELLS)))
    assert visit.table("rules") == [["all rules", "6", "3"], ["S", "4", "2"], ["W", "2", "2"]]
    for rule in "WS":
        page.click(f"#rules td:text-is('{rule}')")
        assert {row[1] for row in visit.table("rows")} == {rule}
        wanted = [(cell["name"], round((it["at"][0] + it["at"][2]) / 2, 1), round((it["at"][1] + it["at"][3]) / 2, 2))
                  for cell in report["cells"] for it in cell["violations"] if it["rule"] == rule]
        seen = []
        for number in range(1, len(wanted) + 1):
            page.click("#next") if number % 2 else visit.press("n")
            expect(page.locator("#step")).to_have_text(f"{number} of {len(wanted)} in {rule}")
            x, y = visit.position()
            seen.append((page.inner_text("#rows .chosen td"), round(x, 1), round(y, 2)))
        assert sorted(seen) == sorted(wanted), seen
    for keys, number in [("n", 1), ("p", 4), ("ppp", 1)]:
        page.keyboard.type(keys)
        expect(page.locator("#step")).to_have_text(f"{number} of 4 in S")
    page.click("#previous")
    expect(page.locator("#heading")).to_have_text("A · S")
    page.locator("#filter").press_sequentially("np")
    assert visit.address()["cell"] == "A"


def address_and_back(visit: Visit) -> None:
    page = visit.page
    visit.open("check", *visit.save(CHECKS, layout_of(CELLS)))
    start = visit.address()
    page.locator("#entries li").nth(1).click()
    framed = visit.address()
    assert (framed["cell"], framed["rule"], framed["violation"]) == ("B", "S", "2")
    link = page.url
    page.click("#zoom-in")
    expect(page).not_to_have_url(link)
    link, zoomed, picture = page.url, visit.address(), visit.drawing()
    assert zoomed["view"] != framed["view"]

    page.click("#rows tr:has(td:text-is('C')):has(td:text-is('W'))")
    expect(page.locator("#heading")).to_have_text("C · W")
    page.go_back()
    expect(page.locator("#heading")).to_have_text("B · S")
    assert (visit.address(), visit.drawing()) == (zoomed, picture)
    page.go_back()
    expect(page.locator("#entries .chosen")).to_have_count(0)
    assert visit.address() == start
    page.go_forward()
    expect(page.locator("#step")).to_have_text("2 of 4 in S")

    visit.load(link[link.index("#"):])
    assert visit.drawing() == picture
    visit.load("#cell=C&rule=W&violation=1&view=1,2,x")
    assert abs(visit.position()[1] - 2.15) < 0.01
    for address, missing in [("#cell=GONE", "cell GONE"), ("#cell=A&violation=7", "violation 7"), ("#beside=%", "beside %")]:
        visit.load(address)
        expect(page.locator("#missing")).to_contain_text(missing)


TESTS = [steps, address_and_back]

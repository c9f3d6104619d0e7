"""The tables, the drawing and its switches, at any size of the window."""
import subprocess
import sys

from playwright.sync_api import expect

from . import CHECKS, NANGATE, ROOT, SHARED, Visit, gap, layout_of

MARKUP = "</script><img/src=x/onerror=alert(1)>&amp;#%"


def nangate(visit: Visit) -> None:
    page = visit.page
    report = visit.open("check", ROOT / "decks/freepdk45/freepdk45.rule", NANGATE)
    visit.screenshot("start")
    errors = [int(text.replace(",", "") or 0) for text in page.locator("#rows td.error").all_text_contents()]
    assert errors[0] > 0 and errors == sorted(errors, reverse=True)
    page.click("#columns th:text-is('cell')")
    expect(page.locator("#rows td").first).to_have_text("AND2_X1")

    cell, found = next((cell, found) for cell in report["cells"] for found in cell["violations"]
                       if found["rule"] == "M1.DP" and found["severity"] == "error")
    page.fill("#filter", f"{cell['name'].lower()} m1.dp")
    expect(page.locator("#rows tr")).to_have_count(sum(cell["name"] in other["name"] for other in report["cells"]))
    page.locator("#rows tr").first.click()
    expect(page.locator("#heading")).to_have_text(f"{cell['name']} · M1.DP")
    expect(page.locator("#entries li")).to_have_count(sum(each["rule"] == "M1.DP" for each in cell["violations"]))

    page.locator("#entries li").first.click()
    expect(page.locator("#detail")).to_contain_text(f"metal1.rule:{found['deck']['line']}")
    expect(page.locator("#detail mark")).to_have_text("B = metal1-B")
    x, y = visit.position()
    gaps = found["cycle"]
    assert min(gap[0] for gap in gaps) <= x <= max(gap[2] for gap in gaps), (x, gaps)
    assert min(gap[1] for gap in gaps) <= y <= max(gap[3] for gap in gaps), (y, gaps)
    visit.screenshot("violation")

    scale = page.inner_text("#scale-length")
    page.mouse.wheel(0, -600)
    expect(page.locator("#scale-length")).not_to_have_text(scale)
    page.click("#zoom-out", click_count=2)
    expect(page.locator("#scale-length")).to_have_text(scale)
    page.drag_and_drop("#view", "#view", source_position={"x": 100, "y": 100}, target_position={"x": 300, "y": 100})
    assert visit.position()[0] < x - 0.02

    page.click("#fit")
    whole = visit.drawing()
    page.get_by_label("second mask", exact=True).uncheck()
    assert visit.drawing() != whole
    page.get_by_label("second mask", exact=True).check()
    assert visit.drawing() == whole


def nets(visit: Visit) -> None:
    pins = visit.folder / "nets.gds"
    subprocess.run([sys.executable, SHARED / "tools/place_nets.py", "350", pins], capture_output=True, check=True)
    visit.open("route", SHARED / "decks/routing.rule", pins, "-o", visit.folder / "routed.gds", "--budget=none")
    assert visit.page.locator("#layers label", has_text="nets of").count() >= 2
    visit.screenshot("nets")


def markup(visit: Visit) -> None:
    deck = f'deck "{MARKUP}"\ncheck W: width(1/0) >= 50nm "{MARKUP}"\n'
    visit.open("check", *visit.save(deck, layout_of({"A": [(0, 0, 10, 100)], MARKUP: [(0, 0, 10, 100)]})))
    visit.page.locator("#rows tr", has_text=MARKUP).click()
    visit.settle()
    visit.page.locator("#entries li").first.click()
    assert visit.address()["cell"] == MARKUP
    visit.page.reload()
    for selector in ("#title", "#detail", "#rows", "#heading"):
        expect(visit.page.locator(selector)).to_contain_text(MARKUP)
    expect(visit.page.locator("img")).to_have_count(0)


def a_click_picks_the_nearest(visit: Visit) -> None:
    # Seen whole, these gaps are a few pixels apart.
    heights = [0, 200, 400, 600]
    visit.open("check", *visit.save(CHECKS, layout_of({"A": [*(box for y in heights for box in gap(0, y)), (0, 20_000, 100, 20_100)]})))
    for y in (400, 0, 600, 200):
        visit.click(0.1, y / 1000)
        expect(visit.page.locator("#entries .chosen span")).to_have_text(f"0, {y / 1000:g}")
    visit.click(0, 10)
    expect(visit.page.locator("#entries .chosen")).to_have_count(0)


def coordinates_follow_the_view(visit: Visit) -> None:
    page = visit.page
    visit.open("check", *visit.save(CHECKS, layout_of({"A": gap(0, 0), "B": gap(50_000, 0)})))
    page.hover("#view", position={"x": 100, "y": 100})
    for key in "+nn-f":
        earlier = visit.shown_position()
        visit.press(key)
        shown = visit.shown_position()
        page.hover("#view", position={"x": 300, "y": 300})
        page.hover("#view", position={"x": 100, "y": 100})
        assert earlier != shown == visit.shown_position(), (key, earlier, shown)
    assert visit.shown_position()[0] > 49
    page.hover("#rows")
    expect(page.locator("#position")).to_be_hidden()


def assert_fits(visit: Visit, width: int) -> None:
    """Nothing sticks out sideways or lies on its neighbour, and the drawing has room."""
    visit.page.set_viewport_size({"width": width, "height": 700})
    faults = visit.page.evaluate("""() => {
        const faults = document.documentElement.scrollWidth > innerWidth ? ["the page scrolls sideways"] : [];
        const selector = "header, #subject, .switch, #step, #stage, #layers, #list, #detail, nav .scroll, .filters, #grid";
        const parts = [...document.querySelectorAll(selector)].filter(it => it.checkVisibility());
        for (const part of parts) {
            const [a, name] = [part.getBoundingClientRect(), part.id || part.className || part.tagName];
            if (a.right > innerWidth + 1 || a.width < 90 || a.height < 15) faults.push(`${name} has no room`);
            for (const b of parts.filter(it => it !== part).map(it => it.getBoundingClientRect())) {
                if (a.left + 1 < b.right && b.left + 1 < a.right && a.top + 1 < b.bottom && b.top + 1 < a.bottom) faults.push(`${name} overlaps`);
            }
        }
        const view = document.getElementById("view");
        return view.clientHeight < 200 || view.clientWidth < 300 ? [...faults, "the drawing is small"] : faults;
    }""")
    assert not faults, (width, faults)


def narrow_window(visit: Visit) -> None:
    page = visit.page
    visit.open("check", *visit.save(CHECKS, layout_of({"LONG_" * 12 + str(n): gap(0, 0) for n in range(40)})))
    visit.press("n")
    for width in (1100, 900, 600, 340):
        assert_fits(visit, width)
    visit.screenshot("narrow", full_page=True)
    page.locator("#rows tr").nth(30).click()
    expect(page.locator("#view")).to_be_in_viewport(ratio=0.99)
    page.click("#next")
    visit.settle()
    expect(page.locator("#view")).to_be_in_viewport(ratio=0.99)


TESTS = [nangate, nets, markup, a_click_picks_the_nearest, coordinates_follow_the_view, narrow_window]

"""Both pages in narrow windows, by the keyboard alone, in a dark scheme, and in Firefox."""

import pytest

import starlang
from tests.report.browser import Page, find_firefox, open_firefox, resize

Keys = pytest.importorskip("selenium.webdriver").Keys

TRACE = "trace", "dijkstra"
TIMELINE = "solve", "jordan", "--machine", "transputer", "--block", 2
OVERFLOW = """[document.documentElement.scrollWidth - innerWidth,
               document.documentElement.scrollHeight - innerHeight]"""
COVERED = """[...document.querySelectorAll("footer input, footer button")].filter(control => {
    const {left, top, width, height} = control.getBoundingClientRect();
    return width && !control.contains(document.elementFromPoint(left + 3, top + height / 2));
}).map(control => control.id)"""
FOCUSED = "document.activeElement.id || document.activeElement.ariaLabel"


def tab_to(page, wanted):
    for _ in range(40):
        page.press(Keys.TAB)
        if page.ask(FOCUSED) == wanted:
            return
    pytest.fail(f"Tab never reaches {wanted}")


@pytest.mark.parametrize("command", [TRACE, TIMELINE])
def test_a_narrow_window_fits(visit, command):
    page = visit(*command, width=640)
    for width in (640, 390):
        resize(page.browser, width, 720)
        if command is TRACE:
            page.press("n", Keys.RIGHT, Keys.RIGHT)
            assert page.is_in_sight(".current", "#source")
            assert page.is_in_sight("[data-name=Arcs]")
        assert (page.ask(OVERFLOW), page.ask(COVERED)) == ([0, 0], [])


def test_the_keyboard_sets_marks_and_scrolls_grids(trace):
    page = trace("procedure P(var X: slice);\nbegin SET(X);\nCLR(X);\n\nSET(X) end;", "--pes", 99)
    page.press("m")
    tab_to(page, "Mark line 2")
    page.press(Keys.DOWN, Keys.DOWN, Keys.ENTER)
    assert page.texts(".marked .number") == ["2", "5"]
    tab_to(page, "memory")
    page.press(Keys.DOWN, Keys.PAGE_DOWN)
    assert page.ask("byId('memory').scrollTop") > 200
    assert page.text(".current .number") == "2"
    page.press(Keys.ESCAPE, "n")
    assert page.text(".current .number") == "5"


def test_menus_and_buttons_keep_the_focus(visit):
    page = visit(*TRACE)
    for control, key in [("fill", Keys.DOWN), ("fold-0", Keys.ENTER), ("last", Keys.ENTER)]:
        tab_to(page, control)
        before = page.find("main").get_attribute("innerHTML"), page.ask("byId('fill').value")
        page.press(key)
        assert (
            page.find("main").get_attribute("innerHTML"),
            page.ask("byId('fill').value"),
        ) != before
        assert page.ask(FOCUSED) == control


def test_the_keyboard_reads_a_timelines_spans(visit):
    page = visit(*TIMELINE)
    lanes = starlang.solve("jordan", machine="transputer", block=2, timeline=True).timeline.lanes
    tab_to(page, "lanes")
    for keys, processor, span in [
        ([Keys.RIGHT], 1, lanes[0][1]),
        ([Keys.DOWN, Keys.END], 2, lanes[1][-1]),
    ]:
        page.press(*keys)
        words = page.text("#detail").split()
        assert words[1] == str(processor)
        assert [float(words[-3]), float(words[-1])] == pytest.approx([span.start, span.end])


@pytest.mark.parametrize("command", [TRACE, TIMELINE])
def test_the_scheme_follows_the_system_and_has_a_switch(visit, command):
    page = visit(*command, scheme="dark")

    def look():
        red = page.ask(
            "getComputedStyle(document.documentElement).backgroundColor.match(/\\d+/)[0]"
        )
        return int(red), page.text("#scheme-label"), page.ask("byId('lanes')?.toDataURL()")

    dark = look()
    page.press("t")
    light = look()
    assert (dark[0] < 40, dark[1], light[:2]) == (True, "Light", (255, "Dark"))
    assert command is TRACE or light[2] != dark[2]
    page.find("#scheme").click()
    assert look() == dark


def test_the_main_path_in_firefox(cli, tmp_path):
    if find_firefox() is None:
        pytest.skip("Firefox and geckodriver are not installed")
    with open_firefox() as firefox:
        page = Page(firefox)

        def visit(*command):
            path = tmp_path / f"{command[1]}.html"
            assert cli(*command, "--output", path).status == 0
            firefox.get(path.as_uri())
            assert page.ask(OVERFLOW) == [0, 0]

        visit(*TRACE)
        page.press("n", "n")
        frame = starlang.trace("dijkstra").frames[1]
        assert (page.bits("U"), page.bits("D")) == (frame.values["U"], "".join(frame.values["D"]))
        page.press(Keys.RIGHT, Keys.DOWN)
        assert page.texts("#stack b") == ["DIJKSTRA", "TCOPY1"]
        page.press(Keys.UP, "m")
        assert len(page.texts(".marked")) == 2 and len(page.texts(".vertex")) == 10
        visit("trace", "life")
        assert page.text("[data-name=Board] small") == "0 to 1"
        visit(*TIMELINE)
        page.press(Keys.DOWN, Keys.DOWN)
        assert page.text("#detail").startswith("Processor 2 ")

"""The trace page and the timeline, driven in headless Chromium."""

import pytest

import starlang
from starlang.study.trace import recorder
from tests.host.processes import PATIENCE

webdriver = pytest.importorskip("selenium.webdriver")
Keys = webdriver.Keys

HOSTILE = "</script><b>"
PROGRAM = f"""\
// {HOSTILE} <!-- <script> {{{{data}}}} 𝒳
procedure P(T: table; s, r: integer; inf: word; var D: table);
var U: slice; k: integer;
begin
  SET(U); U(s) := '0';
  WCOPY(inf, U, D);
  for k := 2 to 3 do
    U(k) := '0';
  writeln('{HOSTILE}')
end;
"""


@pytest.fixture
def page(trace, tmp_path):
    (graph := tmp_path / "g.csv").write_text(f"from,to,weight\na,{HOSTILE},2\n{HOSTILE},c,3\n")
    return trace(PROGRAM, "--graph", graph)


def test_step_and_step_back(page):
    assert (page.state, page.bits("U")) == (("SET(U)", "0"), "000")
    page.find("#over").click()
    assert (page.state, page.bits("U", ".changed")) == (("U(s) := '0'", "1"), "111")
    page.press(Keys.RIGHT)
    assert (page.bits("U"), page.bits("U", ".changed")) == ("011", "0")
    page.press(Keys.RIGHT)
    assert page.text(".current .number") == "7"
    assert page.texts("[data-name=D] .row:not(.ruler) .decimal") == ["0", "∞", "∞"]
    page.press(Keys.LEFT)
    assert page.state == ("WCOPY(inf, U, D)", "2")
    page.find("#back").click()
    assert (page.state, page.bits("U")) == (("U(s) := '0'", "1"), "111")


def test_into_and_out_of_a_library_call(page):
    page.press(Keys.RIGHT, Keys.RIGHT, Keys.DOWN)
    assert page.texts("#stack b") == ["P", "WCOPY"]
    assert (page.text("#stack .file"), page.bits("X")) == ("stdlib/basic.star", "011")
    page.press(Keys.UP)
    assert (page.texts("#stack b"), page.text(".next")) == (["P"], "for k := 2 to 3")


def test_scrub(page):
    scrub = page.find("#scrub")
    drag = webdriver.ActionChains(page.browser).click_and_hold(scrub)
    drag.move_by_offset(scrub.size["width"] // 2, 0).release().perform()
    assert page.text(".next") == "end"
    assert page.text("#total") == f"of {page.text('#microsteps')} microsteps"
    assert page.bits("U") == "000"
    scrub.click()
    assert page.texts("#stack b") == ["P", "WCOPY"]
    page.press(Keys.HOME)
    assert page.state == ("SET(U)", "0")


def test_play_runs_to_the_end_and_stops(page):
    from selenium.webdriver.support.ui import Select, WebDriverWait

    Select(page.find("#speed")).select_by_value("40")
    page.press(Keys.ESCAPE, Keys.SPACE)
    WebDriverWait(page.browser, PATIENCE, 0.05).until(lambda _: page.text(".next") == "end")
    assert page.text("#play-label") == "Play"


def test_marks_and_the_graph_follow_the_run(page):
    page.press("n", "n")
    assert page.text(".marked .number") == page.text(".current .number") == "7"
    assert page.texts(".vertex.filled .name") == ["c"]
    assert page.texts(".vertex.ringed .name") == [HOSTILE]
    assert page.texts(".badge text") == ["0", "∞", "∞"]
    page.find(".line:nth-child(5) .number").click()
    page.press("p", "p")
    assert page.state == ("SET(U)", "0")


def test_users_text_stays_text(page):
    page.press(Keys.END)
    assert page.texts("#source code") == PROGRAM.splitlines()
    assert page.texts(".vertex .name") == ["a", HOSTILE, "c"]
    assert HOSTILE in page.texts(".names .row")
    assert page.text("#printed") == f"{HOSTILE}\n"
    assert len(page.texts("script")) == 2


def test_the_page_agrees_with_the_frames(visit):
    page = visit("trace", "dijkstra")
    for frame in starlang.trace("dijkstra").frames:
        page.press("n")
        assert page.text("#microsteps") == f"{frame.microsteps:,}"
        assert (page.bits("U"), page.bits("D")) == (frame.values["U"], "".join(frame.values["D"]))
    assert page.bits("T") == ""
    page.find("[data-name=T] button").click()
    assert len(page.bits("T")) == 10 * 10 * 5


def test_what_the_next_statement_reads_and_writes_is_lit(visit):
    page = visit("trace", "dijkstra", "--source", 3)
    page.press(Keys.RIGHT)
    assert page.lights("U", "writes") == ["row 3"]
    page.press("n", Keys.RIGHT)
    assert page.text(".next") == "TCOPY1(T, k, r, Arcs)"
    assert page.lights("T", "reads") == ["column 11-15"]
    assert page.lights("Arcs", "writes") == ["column 1-5"]
    field, light = (
        page.find("[data-name=T] .decimal:nth-child(3)"),
        page.find("[data-name=T] .reads"),
    )
    for side in ("x", "width"):
        assert light.rect[side] == pytest.approx(field.rect[side], abs=1)
    page.press(Keys.RIGHT * 4)
    assert (page.lights("D", "reads"), page.lights("T", "reads")) == (["row 3"], [])


def test_changes_stay_in_view_with_150_rows(trace):
    text = """procedure P(T: table; var D: table; var X: slice);
    begin RESIZE(D, 20); ROW(150, D) := BITS(1, 20); X(2) := '1' end;"""
    page = trace(text, "--pes", 150, "--set", "T=" + "1" * 19)
    page.press(Keys.RIGHT)
    assert page.is_in_sight("[data-name=D] .writes") and page.is_in_sight("[data-name=D] .heading")
    page.press(Keys.RIGHT)
    assert page.is_in_sight("[data-name=X] .writes")


def test_a_wide_table_is_shown_from_the_column_in_use(trace):
    text = "procedure P(var T: table; var X: slice); begin RESIZE(T, 900); X := COL(700, T) end;"
    page = trace(text, "--pes", 2)
    page.press(Keys.RIGHT)
    assert page.lights("T", "reads") == ["column 700"]
    assert page.text("[data-name=T] small") == "columns 700 to 859 of 900"


def test_coded_variables_show_the_values_that_went_in(trace, tmp_path):
    columns = {
        "Day": ["1969-12-31", "2014-03-01"],
        "Kind": [HOSTILE, "sun"],
        "Low": ["-0.05", "12.5"],
        "High": ["-3", "40000000000000000001"],
    }
    rows = [columns, *zip(*columns.values(), strict=True)]
    (data := tmp_path / "d.csv").write_text("".join(",".join(row) + "\n" for row in rows))
    text = """{$code Low ordered} {$code High signed} {$code w, k like Low} {$code Word text}
    procedure P(Day, Kind, Low, High, Word: table; w: word; k: integer); begin end;"""
    page = trace(text, "--data", data, "--set", "w=1.2", "--set", "k=-7", "--set", "Word=a😀")
    for name, values in (columns | {"Word": ["a", "😀"]}).items():
        assert page.texts(f"[data-name={name}] .row:not(.ruler) .decimal") == values
    assert page.texts(".scalar .value") == ["-7", "(1.2)"]


def test_at_and_watch_choose_the_first_view(trace):
    text = "procedure P(var X, Y: slice);\nbegin SET(X);\nY := X end;"
    page = trace(text, "--at", 3, "--watch", "X", "--pes", 2)
    assert (page.text(".next"), page.texts(".slice .heading")) == ("Y := X", ["X"])


def test_an_endless_run_is_capped_and_says_so(trace):
    text = "procedure P(var T: table); begin while true do CLEAR(9, T) end;"
    page = trace(text, "--pes", 3)
    notice = page.text("#notices")
    assert f"ends early: after {recorder.MAX_STEPS:,} steps" in notice
    assert "Library calls are recorded only up to" in notice
    page.press(Keys.END)
    assert page.text("#position") == f"step {recorder.MAX_STEPS:,} of {recorder.MAX_STEPS:,}"


def test_an_error_shows_at_the_last_step(trace):
    page = trace("procedure P(var X: slice); begin SET(X); X(9) := 0 end;", "--pes", 2, status=1)
    assert not page.find("#error").is_displayed()
    page.press(Keys.END)
    assert page.text(".next") == "X(9) := 0"
    assert "out of range" in page.find("#error").text


def test_the_timeline(visit):
    page = visit("solve", "jordan", "--machine", "transputer", "--block", 2)
    result = starlang.solve("jordan", machine="transputer", block=2)
    assert page.text("#title") == "jordan on the transputer"
    shares = page.texts("#shares div:not(:first-child) span:first-child")
    assert shares == [f"{share:.0%}" for share in result.machine["busy"]]

    picture = "return document.getElementById('lanes').toDataURL()"
    whole = page.browser.execute_script(picture)
    page.press("+", Keys.RIGHT)
    assert page.browser.execute_script(picture) != whole
    page.find("#whole").click()
    assert page.browser.execute_script(picture) == whole
    webdriver.ActionChains(page.browser).move_to_element(page.find("#lanes")).perform()
    assert page.text("#detail").startswith("Processor 2 ")


def test_the_timeline_draws_messages_from_sender_to_receiver(visit):
    page = visit("solve", "floyd", "--machine", "network", "--procs", 4)
    result = starlang.solve("floyd", machine="network", procs=4, timeline=True)
    messages, lanes = result.timeline.messages, result.timeline.lanes
    assert len(messages) == result.cost.messages
    assert sum(each.elements for each in messages) == result.cost.transfers
    assert all((each.start, each.end, "send") in lanes[each.sender] for each in messages)
    # On a grid of 2 by 2, a processor talks only along its row and its column.
    assert {each.sender ^ each.receiver for each in messages} == {1, 2}

    picture = "return document.getElementById('lanes').toDataURL()"
    with_arrows = page.browser.execute_script(picture)
    page.press("m")
    assert page.browser.execute_script(picture) != with_arrows


def test_a_timeline_that_is_cut_says_so(visit):
    page = visit("solve", "jacobi", "--procs", 70)
    assert "first 64 of 70" in page.text("#notices")

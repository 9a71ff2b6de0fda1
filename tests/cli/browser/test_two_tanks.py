"""Watching, steering and replaying the two tanks."""

import json
import re
from pathlib import Path

import pytest
from page import wait_for

CHART = ".chart canvas"
REFERENCES = json.loads((Path(__file__).parents[2] / "kit/two_tanks_reference.json").read_text())


def times_of(page, label):
    rows = zip(page.texts("#events time"), page.texts("#events .what"), strict=True)
    return sorted(float(time) for time, what in rows if what.startswith(label))


def test_the_chart_advances_and_pause_stops_it(view):
    page = view("run two-tanks --pace 10")
    assert page.url.startswith("http://127.0.0.1:")
    wait_for(lambda: page.time() > 2)
    before, time = page.pixels(CHART), page.time()
    wait_for(lambda: page.time() > time and page.pixels(CHART) != before)

    page.click("#play")
    page.wait_for_text("#state", "Paused")
    page.wait_for_requests(6)
    still = page.time(), page.pixels(CHART)
    page.wait_for_requests(12)
    assert (page.time(), page.pixels(CHART)) == still

    page.browser.refresh()
    wait_for(lambda: (page.time(), page.pixels(CHART)) == still)
    page.wait_for_text("#play", "Resume")
    page.click("#play")
    wait_for(lambda: page.time() > still[0])


def test_an_overflow_is_marked_under_sampling(view):
    page = view("run two-tanks --set detection=sampled --set end=1000")
    page.wait_for_text("#state", "Finished")
    settings = {"detection": "sampled", "period": 10, "end": 1000}
    overflows = next(it["overflows"] for it in REFERENCES if it["set"] == settings)
    assert overflows and times_of(page, "Overflow") == pytest.approx(overflows, abs=1e-3)
    assert page.texts('.lane[data-kind="picture"] .count') == [str(len(overflows))]


def test_stepping_and_typing_a_predicate_leave_the_digest_alone(view, tidelock):
    page = view("run two-tanks --set end=600 --paused")
    page.run_until(30)
    # Tank 1 fills at inflow / area until v2 opens at 60 s.
    page.wait_for_text(".chart .legend", "Tank1Level0.2947")
    assert "0.295 m" in page.picture_text() and "high 0.9 m" in page.picture_text()

    page.enter("#watch input", "Tank1Level > > 0.5")
    assert page.wait_for_text("#watch-error", "^").endswith("> > 0.5\n               ^")
    page.enter("#watch input", "Tank1Level > $low + 0.2")
    page.wait_for_text("#watches", "not fired yet")
    page.run_until(55)
    page.wait_for_text("#watches", "fired at 50.8938")
    page.click("#watches button")
    wait_for(lambda: not page.texts("#watches li"))
    page.click("#step")
    wait_for(lambda: page.time() == 60)

    page.enter("#pace input", "1000")
    page.click("#play")
    page.wait_for_text("#state", "Finished")
    plain, _ = tidelock("run two-tanks --set end=600 --json")
    page.wait_for_text("#totals", json.loads(plain.communicate(timeout=120)[0])["digest"])


def test_a_replay_shows_the_picture_under_the_pointer_and_zooms(view, tidelock):
    assert tidelock("run two-tanks --set end=100 --out out")[0].wait(120) == 0
    page = view("replay out/run.tlog")
    page.wait_for_text("#state", "Replay")
    assert times_of(page, "ValveState") == [0, 60, 85]
    assert not page.find("#controls").is_displayed() and not page.find("#watch").is_displayed()

    page.wait_for_text(".chart .legend b", ".")
    page.point(0.3).perform()
    time = float(page.texts("#picture-time")[0].split("=")[1])
    level = float(re.search(r"Tank 1\s+(\S+) m", page.picture_text())[1])
    assert (time, level) == pytest.approx((30, 30 * 0.0098244), rel=0.01)

    page.point(0.4, page.point(0.2).click_and_hold()).release().perform()
    page.browser.refresh()
    wait_for(page.find("#unzoom").is_displayed)
    page.point(0.75).perform()
    assert float(page.texts("#picture-time")[0].split("=")[1]) == pytest.approx(35, abs=0.5)


def test_it_fits_a_phone_and_has_two_themes(view):
    page = view("run two-tanks --paused")
    page.run_until(100)
    paper = page.find("body").value_of_css_property("background-color")
    page.click("#theme")
    assert page.find("body").value_of_css_property("background-color") != paper
    page.click("#theme")

    phone = {"width": 360, "height": 740, "deviceScaleFactor": 1, "mobile": False}
    page.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    try:
        fits = "const it = document.documentElement; return it.scrollWidth <= it.clientWidth"
        wait_for(lambda: page.find(CHART).size["width"] < 360 and page.browser.execute_script(fits))
    finally:
        page.browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})

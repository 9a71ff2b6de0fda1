"""Federations that the page knows nothing about, and names that look like markup."""

from page import wait_for

MARKUP = "<img src=x onerror=alert(1)>"
FLOCK = """
format = 1
name = "flock"
parameters = { birds = 2000, end = 10, viewer_period = 1.0 }
federates.flock.command = ["flock"]
"""


def test_a_federate_named_like_markup_shows_as_text(view, tmp_path):
    (tmp_path / "odd.toml").write_text(f"""
        format = 1
        name = "{MARKUP}"
        extends = "two-tanks"
        parameters.remark = "{MARKUP}"
        federates."{MARKUP}".shipped = "viewer"
    """)
    page = view("run odd.toml --paused")
    page.run_until(10)
    wait_for(lambda: MARKUP in page.texts("#federates td:first-child"))
    page.enter("#watch input", MARKUP)
    for place in ["h1", "footer", "#watch-error"]:
        page.wait_for_text(place, MARKUP)
    assert page.texts('img[src="x"]') == []


def test_the_status_says_who_is_awaited(view, tmp_path):
    (tmp_path / "late.toml").write_text("""
        format = 1
        name = "late"
        extends = "two-tanks"
        federates.sleeper.command = ["sleep", "600"]
    """)
    page = view("run late.toml")
    page.wait_for_text("#explanations", "tanks waits at the start for sleeper")


def test_a_crowd_is_on_the_map_and_only_a_clicked_member_is_charted(view, tmp_path):
    (tmp_path / "flock.toml").write_text(FLOCK)
    page = view("run flock.toml --paused")

    def birds():
        return sum(int(it.replace(",", "")) for it in page.texts("#map-legend b"))

    page.run_until(3)
    wait_for(lambda: birds() == 2003)
    page.wait_for_text("#map-legend", "Bird · <b>Resting</b>")
    assert page.texts(".chart .unit") == ["objects"]
    page.click("#map")
    page.wait_for_text(".chart .legend", "Position.X")
    page.wait_for_text("#choices h3", "<img src=x")
    assert "km" in page.texts(".chart .unit") and page.texts('img[src="x"]') == []

    before = page.pixels("#map")
    page.click("#play")
    page.wait_for_text("#state", "Finished")
    wait_for(lambda: (page.time(), birds()) == (10, 2009) and page.pixels("#map") != before)
    page.point(0.55).perform()
    wait_for(lambda: page.texts("#map-time") == ["t = 5"] and birds() == 2005)

"""Headless Chromium, and `tidelock` processes for it to look at."""

import os
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
from page import Page, wait_for
from selenium import webdriver

BUILD = Path(os.environ.get("CARGO_TARGET_DIR", Path(__file__).parents[3] / "target")) / "debug"


@pytest.fixture(scope="session")
def browser():
    driver, chromium = shutil.which("chromedriver"), shutil.which("chromium")
    assert driver and chromium, "Chromium is missing; `tests/extra browser` installs it"
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    for argument in [
        "--headless",
        "--no-sandbox",
        "--disable-dev-shm-usage",
        "--window-size=1400,1000",
        # No name leads off this machine. One leads back to it, as in DNS rebinding.
        "--host-resolver-rules=MAP rebound.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ]:
        options.add_argument(argument)
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as browser:
        yield browser


@pytest.fixture
def tidelock(tmp_path):
    """Starts the command in a scratch folder. Returns the process and the file of its log."""
    processes = []

    def start(arguments):
        log = tmp_path / f"{len(processes)}.log"
        path = f"{BUILD.resolve() / 'examples'}{os.pathsep}{os.environ['PATH']}"
        with log.open("w") as errors:
            process = subprocess.Popen(
                [BUILD.resolve() / "tidelock", *arguments.split()],
                cwd=tmp_path,
                env={**os.environ, "PATH": path},
                stdout=subprocess.PIPE,
                stderr=errors,
            )
        processes.append(process)
        return process, log

    yield start
    for process in processes:
        process.send_signal(signal.SIGINT)
        try:
            process.wait(30)
        finally:
            process.kill()


@pytest.fixture
def view(browser, tidelock):
    """Opens the page of a command. The test fails if that page's script does."""

    def open_page(arguments):
        process, log = tidelock(f"{arguments} --view")

        def address():
            assert process.poll() is None, log.read_text()
            lines = log.read_text().split("\n")[:-1]
            return next((it.split()[1] for it in lines if it.startswith("viewer: ")), None)

        return Page(browser, wait_for(address), process)

    browser.get_log("browser")
    yield open_page
    browser.get("about:blank")
    assert [it for it in browser.get_log("browser") if it["source"] != "network"] == []

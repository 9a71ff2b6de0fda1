"""The viewer's page, as its reader sees and works it."""

import time

from selenium.webdriver import ActionChains
from selenium.webdriver.common.by import By


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "the page never got there"
        time.sleep(0.05)
    return outcome


class Page:
    def __init__(self, browser, url, process):
        self.browser, self.url, self.process = browser, url, process
        browser.get(url)

    def find(self, selector):
        return wait_for(lambda: self.browser.find_elements(By.CSS_SELECTOR, selector))[0]

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map(it => it.textContent)"
        return self.browser.execute_script(script, selector)

    def wait_for_text(self, selector, part):
        return wait_for(lambda: [it for it in self.texts(selector) if part in it])[0]

    def time(self):
        return float(self.texts("#time")[0])

    def picture_text(self):
        script = "return arguments[0].shadowRoot?.textContent ?? ''"
        return self.browser.execute_script(script, self.find("#picture"))

    def pixels(self, selector):
        return self.browser.execute_script("return arguments[0].toDataURL()", self.find(selector))

    def click(self, selector):
        wait_for(self.find(selector).is_displayed)
        self.find(selector).click()

    def enter(self, selector, text):
        field = self.find(selector)
        wait_for(field.is_displayed)
        field.clear()
        field.send_keys(text + "\n")

    def run_until(self, time):
        self.enter("#until input", str(time))
        wait_for(lambda: self.time() == time and self.texts("#state") == ["Paused"])

    def point(self, share, actions=None):
        """Moves the pointer to a share of the first chart's width."""
        overlay = self.find(".chart .overlay")
        across = round((share - 0.5) * overlay.size["width"])
        return (actions or ActionChains(self.browser)).move_to_element_with_offset(
            overlay, across, 0
        )

    def wait_for_requests(self, count):
        """Lets the page ask the viewer so many more times."""
        self.browser.execute_script("performance.clearResourceTimings()")
        script = "return performance.getEntriesByType('resource').length"
        wait_for(lambda: self.browser.execute_script(script) >= count)

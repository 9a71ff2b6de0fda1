"""What another site in the same browser can do to a run: nothing."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from page import wait_for

ATTEMPTS = """
const [url, done] = arguments;
const body = '"resume"';
const headers = { "Content-Type": "application/json" };
const attempt = (path, options) => fetch(url + path, options).then(it => it.ok, () => false);
const frame = Object.assign(document.createElement("iframe"), { src: url });
const framed = new Promise(resolve => frame.onload = resolve);
document.body.append(frame);
Promise.all([
  attempt("", {}),
  attempt("api", { method: "POST", body, headers }),
  attempt("api", { method: "POST", body }),
  attempt("api", { method: "POST", body, mode: "no-cors" }),
]).then(successes => framed.then(() => done(successes)));
"""


@pytest.fixture
def other_site(tmp_path):
    (tmp_path / "index.html").write_text("<p>Another site</p>")
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


def test_another_site_cannot_read_steer_or_frame_the_page(view, browser, other_site):
    page = view("run two-tanks --paused")
    page.wait_for_text("#state", "Paused")

    browser.get(other_site)
    assert browser.execute_async_script(ATTEMPTS, page.url) == [False] * 4
    browser.switch_to.frame(0)
    assert page.texts("#federation") == []
    browser.switch_to.default_content()

    browser.get(page.url.replace("127.0.0.1", "rebound.test"))
    page.wait_for_text("body", "answers to `localhost` and to IP addresses only")
    # The browser has logged each refusal as an error.
    browser.get_log("browser")

    browser.get(page.url)
    wait_for(lambda: page.texts("#state") == ["Paused"])
    assert page.time() == 0

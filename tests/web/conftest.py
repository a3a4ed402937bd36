import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.waiting import PATIENCE_S, require

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]


# The browser ends with each module, because no other event loop can start in its thread while
# Playwright runs.
@pytest.fixture(scope="module")
def browser():
    # The headless shell has no window around the page, and opens one in a quarter of the time.
    program = require(
        shutil.which("chromium-headless-shell") or shutil.which("chromium"), "chromium"
    )
    expect.set_options(timeout=PATIENCE_S * 1000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture
def page(browser, cleanup):
    """Give a new page in the browser.

    The test fails after a script error, a breach of the content security policy, or a request to
    another host.
    """
    faults = []

    def on_console(message):
        if message.type == "error" and not message.text.startswith("Failed to load resource"):
            faults.append(message.text)

    def on_request(request):
        if not request.url.startswith("http://127.0.0.1:"):
            faults.append(request.url)

    page = browser.new_page()
    page.on("pageerror", lambda error: faults.append(error.stack))
    page.on("console", on_console)
    page.on("request", on_request)
    yield page
    page.context.close()
    assert faults == []

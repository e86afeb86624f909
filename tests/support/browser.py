"""Fixtures that drive the system's Chromium against pytest-django's live server."""

import os
import shutil
from pathlib import Path

import pytest
from django.db import connections

_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
_ON_MACOS = (
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
)
# Left to itself, Chromium calls home at every start.
_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]
# The browser and htmx log these for any 4xx answer, which is the server's doing and often what a test wants.
_NOT_SCRIPT_ERRORS = ("Failed to load resource", "Response Status Error Code 4")
_PATIENCE_MS = 30_000


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker("browser")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    result = yield
    if errors := getattr(item, "funcargs", {}).get("javascript_errors"):
        pytest.fail("\n".join(["JavaScript errors:", *errors]), pytrace=False)
    return result


def _chromium():
    if chosen := os.environ.get("RAFVEITA_CHROMIUM"):
        return shutil.which(chosen) or pytest.fail(f"RAFVEITA_CHROMIUM names no program: {chosen}")
    if found := next(filter(None, map(shutil.which, _NAMES + _ON_MACOS)), None):
        return found
    give_up = pytest.fail if os.environ.get("CI") else pytest.skip
    give_up("Chromium is missing. Install it, or name it in RAFVEITA_CHROMIUM.")


@pytest.fixture
def browser(transactional_db, monkeypatch):
    """Lasts one test, because Playwright keeps an event loop running in this thread while it is open."""
    from playwright.sync_api import expect, sync_playwright

    program = Path(_chromium())
    # Django refuses queries under a running loop. This one only runs inside Playwright's own calls.
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
    expect.set_options(timeout=_PATIENCE_MS)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=program, args=_FLAGS)
        yield chromium
        chromium.close()
        # Django opens separate connections under a loop, and they are out of reach once it is gone.
        connections.close_all()


@pytest.fixture
def javascript_errors():
    """Any left here fail the test. A test that expects one clears the list."""
    return []


@pytest.fixture
def open_page(live_server, browser, javascript_errors):
    """Opens a window with its own cookies. Takes Playwright's context options, such as `viewport`."""

    def note_console(message):
        if message.type == "error" and not message.text.startswith(_NOT_SCRIPT_ERRORS):
            javascript_errors.append(message.text)

    def open_page(**options):
        context = browser.new_context(**{"base_url": live_server.url} | options)
        context.set_default_timeout(_PATIENCE_MS)
        context.on("weberror", lambda error: javascript_errors.append(str(error.error)))
        context.on("console", note_console)
        return context.new_page()

    return open_page


@pytest.fixture
def page(open_page):
    """A window in which `page.goto("/")` reaches the live server."""
    return open_page()

"""Chromium, and the application served to it from this process."""

import socket
import threading
from contextlib import contextmanager

import uvicorn
from playwright.sync_api import expect, sync_playwright

from carbonmeter.web.app import create_app
from carbonmeter.web.context import AppContext
from tests.support.needs import program, wait_for

PATIENCE_MS = 60_000
DESKTOP = {"width": 1440, "height": 900}
PHONE = {"width": 390, "height": 844}
QUIET = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]
_idle_applications = []


@contextmanager
def chromium():
    # The shell is the same engine without the window, and opens a page in under half the time.
    path = program("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def _application(context):
    """One that an earlier test has left, since working out the routes takes a fifth of a second."""
    app = _idle_applications.pop() if _idle_applications else create_app(context)
    app.state.context, app.middleware_stack = context, None
    yield app
    _idle_applications.append(app)


@contextmanager
def served(database, port=0, trials=None):
    """The address of a server without its jobs."""
    context = AppContext(database, trials=trials)
    with _application(context) as app, socket.create_server(("127.0.0.1", port)) as listener:
        server = uvicorn.Server(uvicorn.Config(app, log_level="error", timeout_graceful_shutdown=5))
        context.stopping = lambda: server.should_exit
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        wait_for(lambda: server.started)
        try:
            yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            server.should_exit = True
            thread.join(60)


class Visit:
    """A browser's tab, with all that went wrong in it. Use it in a `with` block."""

    def __init__(self, browser, address, locale="en-US", viewport=DESKTOP, author="Li Na", **more):
        self._context = browser.new_context(
            base_url=address, locale=locale, viewport=viewport, **more
        )
        self._context.set_default_timeout(PATIENCE_MS)
        if author:
            # As if it had been typed on an earlier day.
            self._context.add_init_script(f"localStorage['carbonmeter-author'] ??= {author!r}")
        self.page = self._context.new_page()
        self.errors, self.elsewhere = [], []
        own = (f"{address}/", f"blob:{address}/", "data:")
        self.page.on("console", lambda m: m.type == "error" and self.errors.append(m.text))
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self._context.on("request", lambda r: r.url.startswith(own) or self.elsewhere.append(r.url))

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self._context.close()

    def open(self, path):
        self.page.goto(path)
        self.settle()
        return self.page

    def go(self, path):
        """Within the application, as its own links do."""
        self.page.evaluate("async to => (await import('/static/lib/navigation.js')).go(to)", path)
        self.settle()

    def settle(self):
        """Until the page is drawn, with its charts."""
        expect(self.page.locator("body:not(.loading) #page > *").first).to_be_attached()
        expect(self.page.locator(".chart:not(:has(.main-svg))")).to_have_count(0)

    def follow(self, name, within="body"):
        self.page.locator(within).get_by_role("link", name=name, exact=True).first.click()
        self.settle()

    def press(self, name):
        """In the dialog, if one is open."""
        scope = self.page.locator("dialog" if self.page.locator("dialog").count() else "body")
        scope.get_by_role("button", name=name).first.click()

    def type(self, **fields):
        for name, text in fields.items():
            self.page.locator(f"form [name={name}]").fill(text)

    def confirm(self):
        self.press("Confirm")
        expect(self.page.locator("dialog")).to_have_count(0)
        self.settle()

    @property
    def script_errors(self):
        """Chromium also logs every answer with a status of 400 or more."""
        return [error for error in self.errors if "Failed to load resource" not in error]

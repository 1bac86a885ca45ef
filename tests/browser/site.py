"""The built site, and one visit to a page of it."""

import os
import re
import threading
from contextlib import contextmanager
from functools import cache, partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup

HERE = Path(__file__).parent
SITE = Path(os.environ.get("MEDTEST_SITE") or HERE.parents[1] / "_build" / "html").resolve()
PHONE = {"width": 375, "height": 740}
LAPTOP = {"width": 1280, "height": 800}
DESKTOP = {"width": 1400, "height": 1200}


@cache
def source(name):
    return (SITE / name).read_text(encoding="utf-8")


@cache
def soup(name):
    return BeautifulSoup(source(name), "html.parser")


def pages():
    """Every page with an article, which leaves out the redirect at the root."""
    names = [path.relative_to(SITE).as_posix() for path in sorted(SITE.rglob("*.html"))]
    return [name for name in names if name[0] != "_" and 'class="bd-article"' in source(name)]


def page_with(figure):
    found = [name for name in pages() if f'class="interactive {figure}"' in source(name)]
    assert found, f"no page holds the {figure}"
    return found[0]


class _Handler(SimpleHTTPRequestHandler):
    def log_message(self, *args):
        pass


@contextmanager
def serve():
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_Handler, directory=SITE)) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


class Visit:
    """A loaded page, with its errors. Requests that leave the site are recorded and stopped."""

    def __init__(self, browser, origin, name, *, viewport=DESKTOP, **options):
        self.origin, self.errors, self.outside = origin, [], []
        self.context = browser.new_context(viewport=viewport, reduced_motion="reduce", **options)
        self.context.route(re.compile(f"^(?!{re.escape(origin)}/)"), self._stop)
        self.page = self.context.new_page()
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("console", self._log)
        self.page.goto(f"{origin}/{name}")
        if options.get("java_script_enabled", True):
            self.page.evaluate((HERE / "audit.js").read_text(encoding="utf-8"))
            self.audit("settle")

    def _stop(self, route):
        self.outside.append(route.request.url)
        route.abort()

    def _log(self, message):
        if message.type == "error":
            self.errors.append(f"{message.text} ({message.location['url']})")

    def close(self):
        self.context.close()

    def audit(self, check, *args):
        """Run one function of audit.js."""
        return self.page.evaluate("([check, args]) => audit[check](...args)", [check, args])

    def show_as_printed(self):
        """Lay the page out with its print style, as wide as the text on A4 paper."""
        self.page.emulate_media(media="print")
        self.page.set_viewport_size({"width": 657, "height": 970})
        self.audit("settle")

    def stops_without_ring(self):
        self.page.keyboard.press("Tab")
        return self.audit("stopsWithoutRing")

    def broken_links(self):
        links = self.page.evaluate("[...document.querySelectorAll('a[href]')].map((a) => a.href)")
        inside = {link for link in links if link.startswith(f"{self.origin}/")}
        return sorted(link for link in inside if not _resolves(urlsplit(link)))

    def serious_violations(self, contrast_only=False):
        """axe-core's serious and critical findings in the article."""
        from axe_playwright_python.base import AXE_SCRIPT

        if self.page.evaluate("!window.axe"):
            self.page.evaluate(AXE_SCRIPT)
        return self.audit("axe", contrast_only)


def _resolves(url):
    name = unquote(url.path).lstrip("/")
    if not (SITE / name).is_file():
        return False
    return not url.fragment or f'id="{unquote(url.fragment)}"' in source(name)

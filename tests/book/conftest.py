import os
import subprocess
import sys
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from filelock import FileLock

from booktools.browser import MISSING, chromium, find


@pytest.fixture(scope="module")
def browser():
    if find() is None:
        pytest.skip(MISSING)
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The live site, built once for all workers. BOOK_SITE names a build to use instead."""
    if built := os.environ.get("BOOK_SITE"):
        return Path(built).resolve()
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "site"
    with FileLock(folder.with_suffix(".lock")):
        if not (folder / "built").exists():
            command = [sys.executable, "-m", "booktools", "book", "--output", folder]
            subprocess.run(command, check=True, env=os.environ | {"BOOK_LIVE": "1"})
            (folder / "built").touch()
    return folder / "_build" / "html"


@pytest.fixture(scope="session")
def served(site, serve):
    """The site's address, under a sub-path. The server outlives any page's last request."""
    with serve(site.parent) as origin:
        yield f"{origin}/{site.name}"


@pytest.fixture(scope="session")
def stranded():
    """A script that finds punctuation which has left its formula for the next line."""
    return """() => [...document.querySelectorAll("span.math")].filter((formula) => {
        const [after, mark] = [formula.nextSibling, new Range()];
        if (!/^[.,;:?)]/.test(after?.data ?? "") || !formula.offsetWidth) return false;
        mark.setStart(after, 0);
        mark.setEnd(after, 1);
        return mark.getBoundingClientRect().left < formula.getBoundingClientRect().right - 2;
    }).map((formula) => formula.parentElement.textContent.slice(0, 80))"""


class Server(ThreadingHTTPServer):
    request_queue_size = 128  # a search fetches many pages at once


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="session")
def serve():
    """A context manager that serves a folder on this machine, and gives its address."""

    @contextmanager
    def serving(folder):
        with Server(("127.0.0.1", 0), partial(QuietHandler, directory=folder)) as web:
            threading.Thread(target=web.serve_forever, daemon=True).start()
            try:
                yield f"http://127.0.0.1:{web.server_port}"
            finally:
                web.shutdown()

    return serving


@pytest.fixture
def visit(browser, site):
    """Opens a page, from file:// by default. Any error or outside request fails the test."""
    problems, pages = [], []

    def open_page(name, base=None, **options):
        base = base or site.as_uri()
        page = browser.new_page(**options)
        pages.append(page)
        page.set_default_timeout(120_000)
        page.route(
            lambda url: not url.startswith(base),
            lambda route: (problems.append(route.request.url), route.abort()),
        )
        page.on("pageerror", lambda error: problems.append(error))
        page.on("console", lambda line: line.type == "error" and problems.append(line.text))
        page.goto(f"{base}/{name}")
        return page

    yield open_page
    for page in pages:
        page.close()
    assert not problems

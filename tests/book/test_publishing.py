"""The site's switches: no solutions, and a known address."""

import html
import os
import re
import subprocess
import sys

import pytest

from booktools import course, notebooks
from booktools.notebooks import ROOT, tags

# Placeholders: nothing is ever requested from them.
SETTINGS = {
    "BOOK_SOLUTIONS": "0",
    "BOOK_REPOSITORY": "https://github.com/OWNER/NAME",
    "BOOK_URL": "https://book.invalid/path/",
}
KEPT = ["slides/07-explore-first.html", "course/instructor.zip"]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("graded")
    stale = folder / "_build" / "html" / "old-solutions.html"
    stale.parent.mkdir(parents=True)
    stale.touch()
    for kept in KEPT:
        (folder / "_build" / kept).parent.mkdir()
        (folder / "_build" / kept).write_text("kept")
    command = [sys.executable, "-m", "booktools", "book", "00", "--output", folder]
    subprocess.run(command, check=True, env=os.environ | SETTINGS)
    assert not stale.exists()
    return stale.parent


@pytest.mark.parametrize("path", notebooks.paths(["03", "07", "14"]), ids=lambda path: path.stem)
def test_no_solution_reaches_the_graded_site(path, site):
    page = (site / "chapters" / f"{path.stem}.html").read_text("utf-8")
    text = html.unescape(re.sub(r"<[^>]*>", "", page))
    download = notebooks.read(site / "_sources" / "chapters" / path.name)
    assert "mm-exercise" in page and "mm-solution" not in page
    for cell in notebooks.read(path).cells:
        if "solution" in tags(cell):
            assert cell.source not in text
            assert all(cell.source != kept.source for kept in download.cells)
    assert not list(site.rglob("instructor*"))


@pytest.mark.parametrize("kept", KEPT)
def test_a_preview_leaves_the_instructors_files_alone(kept, site):
    assert (site.parent / kept).read_text() == "kept"


def test_a_known_address_gives_buttons_and_a_wheel_to_download(site):
    page = (site / "chapters" / "10-ucb.html").read_text("utf-8")
    assert "mybinder.org/v2/gh/OWNER/NAME/student-notebooks?urlpath=lab/tree/10-ucb.ipynb" in page
    assert "colab.research.google.com/github/OWNER/NAME/blob/student-notebooks/10-ucb.ipynb" in page
    assert course.LAUNCH_BRANCH in (ROOT / ".github/workflows/book.yml").read_text()
    setup = notebooks.read(site / "_sources/chapters/10-ucb.ipynb").cells[1].source
    assert (site / re.search(r'"https://book.invalid/path/(.*?)"', setup)[1]).is_file()

"""The printed book: its text, page numbers, links and margins."""

import os
import re
import subprocess
import sys

import pytest
from pypdf import PdfReader

from booktools import links, notebooks
from booktools import print as printing
from booktools.browser import MISSING, find
from booktools.print import joining


@pytest.fixture(scope="module")
def book(site, tmp_path_factory):
    if find() is None:
        pytest.skip(MISSING)
    return PdfReader(printing.build(site, tmp_path_factory.mktemp("print") / "book.pdf"))


@pytest.fixture(scope="module")
def texts(book):
    """Each page's text without its spaces, which a PDF does not keep faithfully."""
    return [squeezed(page.extract_text()) for page in book.pages]


@pytest.fixture(scope="module")
def place(book):
    found = book.named_destinations
    return {name.lstrip("/"): book.get_destination_page_number(to) for name, to in found.items()}


def squeezed(text):
    return re.sub(r"\s", "", text)


def test_contents_bookmarks_and_running_heads(book, texts, place, site):
    contents = joining.join(site, [""])[1]
    front = "".join(texts[1 : place["00-welcome"]])

    def flat(outline):
        return [x for item in outline for x in (flat(item) if isinstance(item, list) else [item])]

    assert "FairMulti-AgentBandits" in texts[0]
    for (_, title, anchor), mark in zip(contents, flat(book.outline), strict=True):
        assert (mark.title, book.get_destination_page_number(mark)) == (title, place[anchor])
        assert f"{squeezed(title)}{place[anchor] + 1}" in front
        assert squeezed(title) in texts[place[anchor]]
    for path in notebooks.paths()[1:]:
        title = notebooks.read(path).cells[0].source.splitlines()[0].removeprefix("# ")
        assert squeezed(title).replace("'", "’") in texts[place[path.stem] + 1].replace("'", "’")


def test_every_exercise_and_its_solution_point_to_each_other(texts, place):
    exercises = {name: to for name, to in links.places().items() if name.startswith("Exercise")}
    assert len(exercises) > 70
    for name, (page, anchor) in exercises.items():
        asked = place[f"{page.removeprefix('chapters/')}--{anchor[1:]}"]
        heading = f"{squeezed(name)},page{asked + 1}"
        (solved,) = [number for number, text in enumerate(texts) if heading in text]
        assert squeezed(name) in texts[asked] and solved >= place["solutions"]
        assert f"Solutiononpage{solved + 1}" in texts[asked] + texts[asked + 1]


def test_each_question_is_on_the_page_of_its_figure(texts):
    pages = [number for number, text in enumerate(texts) if "Tryit." in text]
    assert len(pages) > 40
    for number in pages:
        assert "Answeronpage" in texts[number].rpartition("Tryit.")[2], number + 1


def test_links_lead_somewhere_and_no_markup_shows(book, texts, place):
    notes = [note.get_object() for page in book.pages for note in page.get("/Annots", [])]
    inner = [note["/Dest"].lstrip("/") for note in notes if "/Dest" in note]
    assert len(inner) > 1000 and set(inner) <= set(place)
    assert all(note["/A"]["/URI"].startswith("http") for note in notes if "/A" in note)
    assert not re.search(r"\\(frac|mathrm|begin)|Showthecode|\*\*Answer", "".join(texts))


def test_every_figure_is_printed(book, site):
    figures = joining.join(site, [""])[0].count("<figure")
    pictures = sum(len(page["/Resources"].get("/XObject", {})) for page in book.pages)
    assert pictures >= figures > 80


def test_what_is_too_wide_for_the_page_is_refused(browser):
    page = browser.new_page()
    page.set_content('<body style="width: 162mm"><pre>' + "wide " * 60)
    assert page.evaluate(printing.TOO_WIDE)
    page.close()


def test_without_chromium_it_says_how_to_get_it(tmp_path):
    command = [sys.executable, "-m", "booktools", "pdf", "--output", tmp_path]
    done = subprocess.run(command, env=os.environ | {"CHROMIUM": "absent"}, capture_output=True)
    assert done.returncode and b"apt install chromium" in done.stderr

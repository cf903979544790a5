"""Every deck, opened from a file and paged through with a clicker."""

import shutil
import subprocess
import sys
import zipfile
from pathlib import Path
from string import Template

import pytest

from booktools import notebooks, slides
from booktools.notebooks import tags

CHAPTERS = notebooks.paths()[1:]
FAULTS = """() => {
    const slide = Reveal.getCurrentSlide(), faults = [];
    const parts = "h2, p, li, pre, table, img, figure, figcaption, mjx-math";
    for (const part of slide.querySelectorAll(parts)) {
        const box = part.getBoundingClientRect();
        const size = parseFloat(getComputedStyle(part).fontSize);
        if (!box.width) continue;
        const top = part.matches("h2, .tall *") ? 0 : 80;
        if (box.left < 0 || box.right > 1280) faults.push("off the side");
        if (box.top < top || box.bottom > 700) faults.push("too tall");
        if (part.matches("h2, pre") && part.scrollWidth > part.clientWidth) faults.push("wide");
        if (size < 22 && !part.closest("figure")) faults.push("small text");
        if (part.matches("figure") && box.width < 640) faults.push("small figure");
    }
    if (!slide.querySelector(".body > *")) faults.push("empty");
    if (slide.querySelector("mjx-merror, .math:not(:has(mjx-math))")) faults.push("raw TeX");
    return faults.length ? [[...new Set(faults)], slide.innerText.slice(0, 120)] : null;
}"""


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lectures")
    subprocess.run([sys.executable, "-m", "booktools", "course", "--output", folder], check=True)
    return folder / "_build" / "course"


@pytest.fixture(scope="module")
def decks(course, tmp_path_factory):
    """The slides as an instructor gets them, out of the zip."""
    folder = tmp_path_factory.mktemp("unzipped")
    zipfile.ZipFile(course / "instructor.zip").extractall(folder)
    return folder / "slides"


@pytest.fixture
def deck(visit, decks):
    def open_deck(path):
        page = visit(f"{path.stem}.html", decks.as_uri(), viewport={"width": 1280, "height": 720})
        page.wait_for_selector(".reveal.ready")
        return page

    return open_deck


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_a_clicker_reaches_every_slide_and_all_of_it_fits(path, deck, decks, stranded):
    page, faults = deck(path), []
    cells = [cell for cell in notebooks.read(path).cells if "slide" in tags(cell)]
    total = page.evaluate("Reveal.getTotalSlides()")
    written = (decks / f"{path.stem}.html").read_text("utf-8")
    sections, may_join = written.count("<section"), written.count(' follows">')
    assert sections > len(cells) >= 10
    assert total >= sections - may_join and total > 10
    assert page.locator(".body table:not(figure *)").count() == written.count("</table>")
    ideas = sum("**The idea.**" in cell.source for cell in cells)
    assert page.locator("strong:text-is('The idea.')").count() == ideas
    for kind, selector in ("statement", ".box"), ("quiz", "section.quiz"):
        assert page.locator(selector).count() >= sum(kind in tags(cell) for cell in cells)
    for number in range(total):
        assert page.evaluate("Reveal.getIndices().h") == number
        faults += [page.evaluate(FAULTS), page.evaluate(stranded)]
        control = page.locator(".present .mm-controls :is(input, select)").first
        if control.count():
            image, seen = page.locator(".present img:visible"), set()
            for key in ("Home", "End"):
                control.press(key)
                seen.add(image.get_attribute("src"))
            assert len(seen) == 2
        page.keyboard.press("PageDown")  # with the focus still on the control
    assert not [fault for fault in faults if fault]
    assert page.locator("figure").count() and page.locator("section.answer").count()


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_every_statement_idea_and_question_of_a_first_reading_is_a_slide(path):
    for cell in notebooks.read(path).cells:
        wanted = tags(cell) & {"statement", "quiz"} or "**The idea.**" in cell.source
        if wanted and not tags(cell) & {"fold", "solution"}:
            assert "slide" in tags(cell), cell.source


def test_an_idea_shares_the_slide_of_a_short_statement(deck):
    lemma = deck(notebooks.paths(["04"])[0]).locator("section", has_text="Lemma 2 (welfare")
    assert "The idea. Rewards are at most 1" in lemma.text_content()


def test_a_figure_can_be_enlarged_for_the_back_of_the_room(deck):
    page = deck(notebooks.paths(["02"])[0])
    page.evaluate("""Reveal.slide(Reveal.getSlides().findIndex(
        (slide) => slide.querySelector(".mm-hands-on")))""")
    panel, handle = (page.locator(f".present {part}").first for part in (".movable", ".handle"))
    width, policy = panel.bounding_box()["width"], handle.get_attribute("aria-valuetext")
    has_width = "([part, width]) => Math.abs(part.getBoundingClientRect().width - width) < 2"
    key = "Control" if sys.platform == "linux" else "Alt"
    panel.click(modifiers=[key], position={"x": 100, "y": 200})
    page.wait_for_function(has_width, arg=[panel.element_handle(), 2 * width])
    assert handle.get_attribute("aria-valuetext") == policy
    page.keyboard.press("ArrowRight")
    page.keyboard.press("PageUp")
    page.wait_for_function(has_width, arg=[panel.element_handle(), width])


def test_long_text_continues_on_other_slides_and_none_is_lost(visit, decks, tmp_path):
    lines = [f"Line {number}." for number in range(30)]
    text = "".join(f"<p>{line}</p>" for line in lines[:15])
    items = "".join(f"<li>{line}</li>" for line in lines[15:])
    slide = f'<section><h2>Long</h2><div class="body">{text}<ol>{items}</ol></div></section>'
    frame = Template(Path(slides.__file__).with_name("deck.html").read_text("utf-8"))
    (tmp_path / "long.html").write_text(frame.substitute(title="Long", slides=slide), "utf-8")
    shutil.copytree(decks / "assets", tmp_path / "assets")
    page = visit("long.html", tmp_path.as_uri(), viewport={"width": 1280, "height": 720})
    page.wait_for_selector(".reveal.ready")
    assert page.locator(".body :is(p, li)").all_text_contents() == lines
    for _ in range(page.evaluate("Reveal.getTotalSlides()")):
        assert not page.evaluate(FAULTS)
        page.keyboard.press("PageDown")


def test_the_students_get_no_decks(course):
    assert not any("slides" in name for name in zipfile.ZipFile(course / "student.zip").namelist())


def test_decks_without_solutions(tmp_path):
    text = (slides.build(tmp_path, ["04"], solutions=False) / "04-products.html").read_text("utf-8")
    assert "Quick question" in text and "mm-option" not in text

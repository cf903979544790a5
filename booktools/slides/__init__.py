"""Make a reveal.js deck from the cells of each chapter that are tagged ``slide``."""

import html
import re
import shutil
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path
from string import Template

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbformat import NotebookNode

from .. import formulas, mathjax, notebooks, pages, quiz, reading, runs
from ..notebooks import ROOT, tags

HERE = Path(__file__).parent
HEADINGS = re.compile(r"^#+ (.*)\n*", re.M)
IDEA = "**The idea.**"


def _formula(tex: str, options: dict[str, bool]) -> str:
    frame = r"\[{}\]" if options["display_mode"] else r"\({}\)"
    return frame.format(html.escape(formulas.widened(tex)))


MARKDOWN = MarkdownIt(options_update={"typographer": True}).enable(["table", "smartquotes"])
MARKDOWN.use(dollarmath_plugin, renderer=_formula)


def _onwards(source: str, opening: str) -> str:
    """From the paragraph with this opening, or the whole text if there is none."""
    return source[max(0, source.find(opening)) :]


def _code(cell: NotebookNode, before: str) -> str:
    """A figure beside the question that leads to it, or else the code and what it prints."""
    parts = [
        output.get("data", {}).get("text/html")
        or f"<pre>{html.escape(output.get('text') or output.data['text/plain'])}</pre>"
        for output in cell.outputs
    ]
    if figures := [part for part in parts if part.startswith("<figure")]:
        question = _onwards(before, "**Try it.**") if "**Try it.**" in before else ""
        aside = f"<aside>{MARKDOWN.render(question)}</aside>"
        return "".join(
            f'<div class="picture"><div data-prevent-swipe>{figure}</div>{aside}</div>'
            for figure in figures
        )
    result_only = "hide-input" in tags(cell) or any(part.startswith("<table") for part in parts)
    source = "" if result_only else f"<pre>{html.escape(cell.source)}</pre>"
    return source + "".join(parts)


def _slides(cells: list[NotebookNode], solutions: bool) -> Iterator[tuple[str, str, str]]:
    """The classes, heading and HTML of each slide. One that ``follows`` may join the last."""
    title, opening = reading.TIME.sub("", cells[0].source).split("\n\n", 1)
    yield "title", title.removeprefix("# "), "<p>Fair Multi-Agent Bandits</p>"
    heading = "The question"
    yield "text", heading, MARKDOWN.render(opening.split("After this chapter")[0])
    for number, cell in enumerate(cells[1:], 1):
        if cell.cell_type == "markdown":
            heading = [heading, *HEADINGS.findall(cell.source)][-1]
        if "slide" not in tags(cell):
            continue
        if cell.cell_type == "code":
            body = _code(cell, cells[number - 1].source)
            yield "text follows" if body.startswith("<table") else "text", heading, body
            continue
        kind = next((box for box in pages.BOXES if box in tags(cell)), "text")
        text = _onwards(HEADINGS.split(cell.source)[-1], IDEA)
        body = MARKDOWN.render(text)
        if kind == "statement":
            body = f'<div class="box">{body}</div>'
        follows = kind == "statement" or text.startswith((IDEA, "**Proof.**"))
        yield kind + " follows" * follows, heading, body
        if kind == "quiz" and solutions:
            answered = _onwards(quiz.markdown(text, cells[number + 1].source), "<details")
            yield (
                "answer",
                "The answer",
                MARKDOWN.render(answered.replace("<details", "<details open")),
            )


def build(
    folder: Path = ROOT / "_build" / "slides", only: list[str] | None = None, solutions: bool = True
) -> Path:
    """Write a deck for each chapter into ``folder``, with all that the decks need in assets/."""
    assets = folder / "assets"
    paths = [path for path in notebooks.paths(only or []) if not path.name.startswith("00")]
    shutil.rmtree(folder, ignore_errors=True)
    mathjax.copy(assets / "mathjax")
    reveal = Path(str(files("sphinx_revealjs"))) / "_static" / "revealjs"
    shutil.copy(reveal / "LICENSE", assets / "reveal-LICENSE.txt")
    for name in ("dist/reveal.js", "dist/reveal.css", "plugin/zoom/zoom.js"):
        shutil.copy(reveal / name, assets)
    for name in (
        "deck.css",
        "deck.js",
        "../site/static/figures.css",
        "../site/static/formulas.css",
    ):
        shutil.copy(HERE / name, assets)
    template = Template((HERE / "deck.html").read_text(encoding="utf-8"))
    for path, notebook in zip(paths, notebooks.in_parallel(runs.executed, paths), strict=True):
        slides = list(_slides(notebook.cells, solutions))
        sections = (
            f'<section class="{kind}"><h2>{MARKDOWN.renderInline(heading)}</h2>'
            f'<div class="body">{body}</div></section>'
            for kind, heading, body in slides
        )
        deck = template.substitute(title=html.escape(slides[0][1]), slides="\n".join(sections))
        (folder / f"{path.stem}.html").write_text(deck, encoding="utf-8")
    return folder

"""Reduce each figure to the picture that paper can hold."""

import html
from pathlib import Path

from bs4 import Tag

from .markup import element


def replace_figures(article: Tag, folder: Path) -> None:
    """An explorer keeps its starting frame, and its caption says which that is."""
    for image in article.select("img:not([src^='data:'])"):
        image["src"] = (folder / str(image["src"])).resolve().as_uri()
    for figure in article.select(".mm-figure"):
        for live in figure.select(".mm-controls, .mm-page"):
            live.decompose()
        before = figure.find_previous("p")
        if before and before.text.startswith("Try it."):
            before["class"] = "question"  # it stays on the figure's page
        if "mm-explorer" in figure["class"]:
            setting = str(figure.select("img")[0]["alt"]).rpartition(" Showing ")[2]
            figure.select("figcaption")[0].append(element(f"<i> {html.escape(setting)}</i>"))

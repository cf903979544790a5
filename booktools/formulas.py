"""Undo the line breaks that displayed formulas have only so as to fit a phone."""

import re

ALIGNED = re.compile(r"\\begin\{aligned\}(.*?)\\end\{aligned\}", re.S)
# A break with a length after it, as in \\[0pt], is the author's own, and matches neither of these.
CONTINUED_SUM = re.compile(r"\\\\\s*&(?:\\q?quad|\{\})*(?=\+)")
LONE_LEFT_SIDE = re.compile(r"\s*&([^&]*?)\\\\\s*&\\q?quad")
INDENT = re.compile(r"&\\q?quad")


def _widen(block: re.Match[str]) -> str:
    rows = CONTINUED_SUM.sub("", block[1])
    if left := LONE_LEFT_SIDE.match(rows):
        rows = f"{left[1]}&{INDENT.sub('&', rows[left.end() :])}"
    return rf"\begin{{aligned}}{rows}\end{{aligned}}"


def widened(tex: str) -> str:
    """For a page or a slide: a sum stays on one row, and a left side joins its first relation."""
    return ALIGNED.sub(_widen, tex)

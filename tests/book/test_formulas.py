"""Formulas that are broken for a phone, as the PDF and the slides set them."""

import pytest

from booktools.formulas import widened


def aligned(rows):
    return rf"\begin{{aligned}}{rows}\end{{aligned}}"


@pytest.mark.parametrize(
    ("narrow", "wide"),
    [
        (r"R\le{}&a\\ &+b", r"R\le{}&a+b"),
        (r"&a-b\\ &\qquad\le c", r"a-b&\le c"),
        (r"&a\\ &\quad\le b\\ &\quad\le c\\ &\qquad\quad{}+d", r"a&\le b\\ &\le c+d"),
        (r"&a=b\\ &\quad+c", r"&a=b+c"),
    ],
)
def test_breaks_for_a_phone_are_undone(narrow, wide):
    assert widened(aligned(narrow)) == aligned(wide)


@pytest.mark.parametrize("rows", [r"a&=b\\ &\le c", r"a&=b,\\ c&=d", r"R\le{}&a\\[0pt] &+b"])
def test_other_breaks_stay(rows):
    assert widened(aligned(rows)) == aligned(rows)

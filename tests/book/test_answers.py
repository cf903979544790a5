"""Which cells of a handed-in notebook count as the answer to an exercise."""

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from booktools.course.marking.answers import code_answer

STUB = "def total(x):\n    raise NotImplementedError"
DRAFT, FINAL = "def total(x):\n    return 0", "def total(x):\n    return scale * sum(x)"
LOOP = "scale = sum([x for x in (0, 1)])"


@pytest.mark.parametrize(
    ("under", "later", "wanted"),
    [
        ([DRAFT, FINAL], [], [FINAL]),
        ([FINAL, STUB], [], [FINAL]),
        ([FINAL], [DRAFT], [FINAL]),
        ([STUB], [FINAL], [FINAL]),
        (["scale = 2", "scale = 1", "other = 3", FINAL], ["scale = 4"], ["scale = 1", FINAL]),
        (["scale = 1", "[scale for scale in (2, 3)]", FINAL], [], ["scale = 1", FINAL]),
        (["x = 5", LOOP, FINAL], [], [LOOP, FINAL]),
        (["%time pass\nscale = 1", FINAL], [], ["%time pass\nscale = 1", FINAL]),
        ([STUB], [], [STUB]),
        ([], [], []),
    ],
)
def test_the_last_attempt_counts_with_the_cells_that_it_needs(under, later, wanted):
    cells = [new_markdown_cell("**Exercise 1.1.**"), *map(new_code_cell, under)]
    cells += [new_markdown_cell("**Exercise 1.2.**"), *map(new_code_cell, later)]
    assert code_answer(cells, "1.1", STUB) == wanted

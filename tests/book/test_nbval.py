"""What nbval catches under the project's settings, on the pinned NumPy and on another."""

import shutil
import subprocess
import sys
import warnings

import nbformat
import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output

from booktools.notebooks import ROOT


@pytest.mark.parametrize(
    ("stored_with", "source", "passes"),
    [
        (np.__version__, "print(0.41)", True),
        (np.__version__, "print(0.42)", False),
        ("1.0.0", "print(0.42)", True),
        ("1.0.0", "print(0.41); assert False", False),
    ],
)
def test_a_changed_number_fails_unless_the_streams_may_differ(
    stored_with, source, passes, tmp_path
):
    for name in ("conftest.py", "pyproject.toml", "tests/nbval.cfg", "booktools/__init__.py"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)
    (tmp_path / "constraints.txt").write_text(f"numpy=={stored_with}\n")
    cell = new_code_cell(source, execution_count=1, outputs=[new_output("stream", text="0.41\n")])
    nbformat.write(new_notebook(cells=[cell]), tmp_path / "one.ipynb")
    command = [sys.executable, "-m", "pytest", "one.ipynb"]
    report = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert ("1 passed" if passes else "1 failed") in report
    assert ("is not compared" in report) == (stored_with != np.__version__)


def test_the_warning_of_pyzmq_on_windows_is_the_one_that_is_no_error():
    warnings.warn("Proactor event loop does not implement add_reader", RuntimeWarning, stacklevel=1)
    with pytest.raises(RuntimeWarning):
        warnings.warn("overflow encountered", RuntimeWarning, stacklevel=1)

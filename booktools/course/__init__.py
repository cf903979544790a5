"""Build the student and instructor bundles, and the nbgrader course, from the master notebooks."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from .. import notebooks
from ..notebooks import CHAPTERS, ROOT
from . import assignments

# The publishing workflow puts the unzipped student bundle on this branch, for Binder and Colab.
LAUNCH_BRANCH = "student-notebooks"


def copy_sources(folder: Path) -> Path:
    """Copy everything that the package is built from."""
    shutil.copytree(ROOT / "mamab_lite", folder / "mamab_lite")
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    return folder


def build_wheel(folder: Path) -> Path:
    """Build from a copy of the sources, so that nothing is left in the checkout."""
    with tempfile.TemporaryDirectory() as scratch:
        source = copy_sources(Path(scratch))
        command = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", folder, source]
        done = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"The wheel did not build:\n{done.stdout}\n{done.stderr}")
    return next(folder.glob("*.whl"))


def _wheel_url(wheel: Path) -> str:
    site = os.environ.get("BOOK_URL", "").rstrip("/")
    return f"{site}/downloads/{wheel.name}" if site else ""


def _bundle(folder: Path, wheel: Path, copy: Callable[[NotebookNode, str], NotebookNode]) -> None:
    """Add a copy of each notebook, and what goes with them, to a folder that has the wheel."""
    for path in notebooks.paths():
        nbformat.write(copy(notebooks.read(path), _wheel_url(wheel)), folder / path.name)
    for file in (CHAPTERS / "notation.md", CHAPTERS / "references.md", ROOT / "LICENSE"):
        shutil.copy(file, folder)
    shutil.copy(Path(__file__).with_name("bundle_readme.md"), folder / "README.md")
    (folder / "requirements.txt").write_text(f"./{wheel.name}[chapters]\n", encoding="utf-8")
    shutil.make_archive(str(folder), "zip", folder)


def build_student(folder: Path) -> Path:
    """Write student.zip into ``folder``, beside its unzipped contents. Returns the wheel."""
    shutil.rmtree(folder / "student", ignore_errors=True)
    wheel = build_wheel(folder / "student")
    _bundle(folder / "student", wheel, notebooks.student_copy)
    return wheel


def build(folder: Path = ROOT / "_build" / "course", slides: Path | None = None) -> Path:
    """Write student.zip, instructor.zip and nbgrader.zip into ``folder``.

    The first two stay beside their unzipped contents. ``slides`` is a folder for the instructor's.
    """
    wheel, instructor = build_student(folder), folder / "instructor"
    shutil.rmtree(instructor, ignore_errors=True)
    instructor.mkdir()
    shutil.copy(wheel, instructor)
    shutil.copy(CHAPTERS / "teaching.md", instructor)
    if slides:
        shutil.copytree(slides, instructor / "slides")
    _bundle(instructor, wheel, notebooks.normalise)
    # No unzipped course is kept: the next build would delete any marks made in it.
    with tempfile.TemporaryDirectory() as scratch:
        assignments.write_course(Path(scratch), wheel, _wheel_url(wheel))
        shutil.make_archive(str(folder / "nbgrader"), "zip", scratch)
    return folder


def launch_addresses(repository: str, notebook: str) -> dict[str, str]:
    """Where Binder and Colab open a student notebook of a GitHub repository."""
    match = re.fullmatch(r"https://github\.com/([\w.-]+/[\w.-]+?)(?:\.git)?/?", repository)
    if not match:
        raise ValueError(f"BOOK_REPOSITORY must be https://github.com/OWNER/NAME, not {repository}")
    name = match[1]
    return {
        "Binder": f"https://mybinder.org/v2/gh/{name}/{LAUNCH_BRANCH}?urlpath=lab/tree/{notebook}",
        "Colab": f"https://colab.research.google.com/github/{name}/blob/{LAUNCH_BRANCH}/{notebook}",
    }

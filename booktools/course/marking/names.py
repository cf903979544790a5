"""Which of a notebook's variables a cell binds, and which it takes from other cells.

This reads the compiled cell. From Python 3.12, ``symtable`` counts the variable of a comprehension
as the cell's own.
"""

import ast
import dis
import re
from functools import lru_cache
from types import CodeType

from IPython.core.inputtransformer2 import TransformerManager


def defined(source: str) -> list[str]:
    """The functions and classes of a cell, even one with a syntax error."""
    return re.findall(r"^(?:def|class) +(\w+)", source, re.M)


def bound(source: str) -> set[str]:
    return _names(_compiled(source), "STORE_NAME", "STORE_GLOBAL") | set(defined(source))


def needed(source: str) -> set[str]:
    return _globals_read(_compiled(source)) - bound(source)


@lru_cache(maxsize=1024)
def _compiled(source: str) -> CodeType:
    try:
        python = TransformerManager().transform_cell(source)
        return compile(python, "cell", "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT)
    except (SyntaxError, ValueError):
        return compile("", "cell", "exec")


def _names(code: CodeType, *operations: str) -> set[str]:
    return {step.argval for step in dis.get_instructions(code) if step.opname in operations}


def _globals_read(code: CodeType) -> set[str]:
    own = _names(code, "LOAD_NAME", "LOAD_GLOBAL") - _names(code, "STORE_NAME")
    inner = (_globals_read(part) for part in code.co_consts if isinstance(part, CodeType))
    return own.union(*inner)

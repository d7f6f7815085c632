"""The labels in the app: the whole strings of the code that draws, and no comment or docstring."""

import ast
import re

from tests.docs.manual import ROOT

_DRAWING = re.compile(r"clew/app/|clew/features/\w+/(__init__|page|view|web)\b")
_JS_TOKEN = re.compile(r'(?s:/\*.*?\*/)|//.*|"((?:[^"\\\n]|\\.)*)"|`([^`]*)`')
VALUE = "…"  # stands for what the code fills in, here as in the manual


def python_strings(code):
    def visit(node):
        if isinstance(node, ast.JoinedStr):
            yield "".join(p.value if isinstance(p, ast.Constant) else VALUE for p in node.values)
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield node.value
        elif not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
            for child in ast.iter_child_nodes(node):
                yield from visit(child)

    return visit(ast.parse(code))


def js_strings(code):
    for plain, template in _JS_TOKEN.findall(code):
        yield plain or re.sub(r"\$\{.*?\}", VALUE, template)


def bare(label):
    """Without the count or name that follows it, as in "Kept (3)" or "Colour by: type"."""
    return label.rstrip(f"{VALUE} ():")


def app_labels():
    return {
        bare(string)
        for suffix, strings in (("py", python_strings), ("js", js_strings))
        for path in (ROOT / "clew").rglob(f"*.{suffix}")
        if _DRAWING.match(path.relative_to(ROOT).as_posix())
        for string in strings(path.read_text("utf-8"))
    }

"""Finds the phrases in Python source and in templates."""

import ast
import re
from collections.abc import Iterator
from dataclasses import replace

from django.utils.translation.template import templatize

from utility.translations.phrases import Phrase

# What each function's leading arguments are. The `_lazy` and `_noop` variants take the same.
_ARGUMENTS = {
    "_": ("text",),
    "Message": ("text",),
    "gettext": ("text",),
    "ngettext": ("text", "plural"),
    "pgettext": ("context", "text"),
    "npgettext": ("context", "text", "plural"),
}
_STRING = r"""u?(?:"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')"""
_TEMPLATE_CALL = re.compile(rf"\b(?:_|n?p?gettext)\((?:{_STRING}[, ]*)+(?:count)?\)")


def python_phrases(source: str) -> Iterator[Phrase]:
    for node in ast.walk(ast.parse(source)):
        if not isinstance(node, ast.Call):
            continue
        name = getattr(node.func, "id", None) or getattr(node.func, "attr", "")
        roles = _ARGUMENTS.get(name.removesuffix("_lazy").removesuffix("_noop"), ())
        if not roles or len(node.args) < len(roles):
            continue
        literals = dict(zip(roles, map(_literals, node.args), strict=False))
        for context in literals.get("context", [""]):
            for plural in literals.get("plural", [""]):
                for text in filter(None, literals["text"]):
                    yield Phrase(text, context, plural, formatted=name == "Message")


def template_phrases(source: str) -> Iterator[Phrase]:
    # Django blanks out all but the translation tags, which it writes as calls. The whole is not Python.
    for call in _TEMPLATE_CALL.findall(templatize(source)):
        for phrase in python_phrases(call):
            # A template looks up _("5%") as "5%%", and `templatize` doubles the sign only in tags.
            text = phrase.text.replace("%", "%%") if call.startswith("_") else phrase.text
            yield replace(phrase, text=text, formatted=True)


def _literals(node: ast.expr) -> list[str]:
    if isinstance(node, ast.IfExp):
        return _literals(node.body) + _literals(node.orelse)
    return [node.value] if isinstance(node, ast.Constant) and isinstance(node.value, str) else []

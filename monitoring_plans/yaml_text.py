"""YAML as plain data with line numbers.

Scalars stay text, so that `version: 1.10` and a point called `no` mean what they say.
"""

import re
from dataclasses import dataclass, field
from typing import Any

from ruamel.yaml.error import YAMLError

from monitoring_plans.errors import KeyPath, PlanError, Problem
from monitoring_plans.yaml_nodes import Node, compose

MOST_VALUES = 200_000
DEEPEST = 20
_SYNTAX_CURE = (
    "Indent with spaces, put a space after each colon, close every bracket, and quote a value "
    'that starts with % or holds a colon, as in unit: "%".'
)


@dataclass
class Document:
    file: str
    data: Any = None
    lines: dict[KeyPath, int] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)

    def line_of(self, path: KeyPath) -> int:
        """The line of a key, or of its nearest parent when the key is absent."""
        while path and path not in self.lines:
            path = path[:-1]
        return self.lines.get(path, 1)


def read_yaml(text: str, file: str) -> Document:
    document = Document(file)
    _check_size(text, file)
    try:
        root = compose(text, 5 * DEEPEST)
    except YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        line = mark.line if mark else text.count("\n", 0, getattr(error, "position", 0))
        cause = getattr(error, "problem", None) or "it holds a control character"
        # An unquoted password that starts with * or & would be repeated as an alias's name.
        cause = re.sub(r"(alias|anchor) .*", r"\1", cause)
        cure = _SYNTAX_CURE
        if re.search(
            r"(?m)^[^#\"]*?([：，｛｝\u3000]|:\xa0)",
            "\n".join(text.split("\n")[max(line - 1, 0) : line + 1]),
        ):
            cure = "Type colons, commas, brackets and spaces in their plain, half-width forms."
        raise _fatal(file, line + 1, f"this is not valid YAML: {cause}", cure) from None
    except (ValueError, OverflowError):
        raise _fatal(file, 1, "a \\U escape is not a character", "Use single quotes.") from None
    except RecursionError:
        raise _too_large(file, 1) from None
    document.data = None if root is None else _Converter(document).convert(root, ())
    return document


def _check_size(text: str, file: str) -> None:
    """Roughly, before the parser, which is slow on what the limits are there to keep out."""
    if run := re.search(rf"(?:[\[{{]\s*){{{5 * DEEPEST}}}", text):
        raise _too_large(file, text.count("\n", 0, run.start()) + 1)
    if max(text.count(","), text.count("- ") + text.count(": ")) > MOST_VALUES:
        raise _too_large(file, 1)


def _fatal(file: str, line: int, cause: str, cure: str) -> PlanError:
    return PlanError([Problem((), cause, cure, file=file, line=line)])


def _too_large(file: str, line: int) -> PlanError:
    cause = f"the plan is nested more than {DEEPEST} deep, or has over {MOST_VALUES:,} values"
    return _fatal(file, line, cause, "Look for an alias that repeats itself.")


class _Converter:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._values = 0

    def convert(self, node: Node, path: KeyPath, depth: int = 0) -> Any:
        self._values += 1
        line = node.line
        if depth > DEEPEST or self._values > MOST_VALUES:
            raise _too_large(self._document.file, line)
        self._document.lines.setdefault(path, line)
        if node.is_scalar:
            self._check_text(node)
            return None if node.is_null else str(node.value).strip()
        if node.is_mapping:
            return self._mapping(node, path, depth + 1)
        return [self.convert(item, (*path, i), depth + 1) for i, item in enumerate(node.value)]

    def _check_text(self, node: Node) -> None:
        if re.search("[\0\ud800-\udfff]", node.value):
            cause, line = "an escape is not a character", node.line
            raise _fatal(self._document.file, line, cause, "Use single quotes.")

    def _mapping(self, node: Node, path: KeyPath, depth: int) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        for key_node, value_node in zip(node.value[::2], node.value[1::2], strict=True):
            line = key_node.line
            if not key_node.is_scalar:
                raise _fatal(self._document.file, line, "a key must be plain text", _SYNTAX_CURE)
            self._check_text(key_node)
            key = str(key_node.value)
            if key == "<<":
                bases = self.convert(value_node, (*path, key), depth)
                for base in bases if isinstance(bases, list) else [bases]:
                    merged = (base if isinstance(base, dict) else {key: base}) | merged
            elif node.is_plain and value_node.value == "" and value_node.is_plain:
                # Otherwise {multiplier: 4,000} would be a multiplier of 4.
                cause = "a key inside { } has no value"
                cure = "Write numbers without commas, and put text that holds a comma in quotes."
                self._document.problems.append(Problem(path, cause, cure, line=line))
            elif key in own:
                cause = f"duplicate key, first used on line {self._document.lines[*path, key]}"
                self._document.problems.append(
                    Problem((*path, key), cause, "Remove or rename one of the two.", line=line)
                )
            else:
                self._document.lines[*path, key] = line
                own[key] = self.convert(value_node, (*path, key), depth)
        return merged | own

"""YAML's nodes with only what the reader needs. ruamel's own take 170 MB for 20,000 points."""

import re
import sys
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError, YAMLError

_NULLS = ("", "~", "null", "Null", "NULL")
# libyaml is many times faster, and the parser in Python places errors better.
_LARGE = 100_000
_READ_DIFFERENTLY = re.compile(r"[\t\x85\u2028\u2029\ufeff&!?]|[|>][-+\d]*(\s|#|$)|(^|[\r\n])%")
"""The two differ on some tabs, line ends, anchors, tags, blocks of text and directives."""


class SecondDocument(MarkedYAMLError):
    """A file holds one document."""


class UndefinedAlias(MarkedYAMLError):
    """Its name is not kept: it may be an unquoted password that starts with *."""


@dataclass(slots=True)
class Node:
    line: int
    value: Any
    """Text, or a list: a sequence's items, or a mapping's keys and values in turn."""
    is_mapping: bool = False
    is_plain: bool = False
    """A scalar without quotes, or a collection in brackets."""

    @property
    def is_scalar(self) -> bool:
        return isinstance(self.value, str)

    @property
    def is_null(self) -> bool:
        return self.is_plain and self.value in _NULLS


def compose(text: str, deepest: int) -> Node | None:
    """Raises YAMLError, or RecursionError past the depth."""
    if len(text) < _LARGE and not _READ_DIFFERENTLY.search(text):
        with suppress(YAMLError, ValueError):
            return _composed(text, deepest, pure=False)
    return _composed(text, deepest, pure=len(text) < _LARGE)


def _composed(text: str, deepest: int, pure: bool) -> Node | None:
    anchors: dict[str, Node] = {}
    unclosed = [Node(1, [])]
    for event in YAML(typ="safe", pure=pure).parse(text):
        if isinstance(event, events.CollectionEndEvent):
            unclosed.pop()
        elif isinstance(event, events.DocumentStartEvent) and unclosed[0].value:
            raise SecondDocument(problem_mark=event.start_mark)
        elif isinstance(event, events.AliasEvent):
            if event.anchor not in anchors:
                raise UndefinedAlias(problem_mark=event.start_mark)
            unclosed[-1].value.append(anchors[event.anchor])
        elif isinstance(event, events.NodeEvent):
            node = _node(event)
            unclosed[-1].value.append(node)
            if event.anchor:
                anchors[event.anchor] = node
            if not node.is_scalar:
                unclosed.append(node)
            if len(unclosed) > deepest:
                raise RecursionError
    return next(iter(unclosed[0].value), None)


def _node(event: Any) -> Node:
    line = event.start_mark.line + 1
    if isinstance(event, events.ScalarEvent):
        return Node(line, sys.intern(str(event.value)), is_plain=not event.style)
    return Node(line, [], isinstance(event, events.MappingStartEvent), bool(event.flow_style))

"""Errors, findings and names as data. They become text only where someone reads them."""

import locale
import os
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from string import Formatter
from typing import Literal, LiteralString

from pydantic_core import core_schema

from monitoring_plans.catalogue import in_chinese

Language = Literal["zh", "en"]
LANGUAGES: tuple[Language, ...] = ("zh", "en")

_LANGUAGE_VARIABLES = ("CARBONMETER_LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")


def command_language() -> Language:
    """The language of commands and logs: that of CARBONMETER_LANGUAGE, or else the locale's."""
    chosen = next(filter(None, map(os.environ.get, _LANGUAGE_VARIABLES)), "")
    # Windows sets no such variable, and calls its locale "Chinese (Simplified)_China.936".
    chosen = chosen or locale.setlocale(locale.LC_CTYPE)
    return "zh" if chosen.lower().startswith(("zh", "chinese")) else "en"


class Message(ABC):
    """Something to tell a user. `str` gives the English of a command, as JSON holds it."""

    @abstractmethod
    def text(self, language: Language, on_page: bool) -> str: ...

    def of(self, language: Language) -> str:
        """For a page or a document, which call things by their names."""
        return self.text(language, on_page=True)

    def for_command(self) -> str:
        """For a terminal or a log, which call things by their ids, keys and flags."""
        return self.text(command_language(), on_page=False)

    def __str__(self) -> str:
        return self.text("en", on_page=False)

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: object) -> core_schema.CoreSchema:
        """As a field of a model it is English text in JSON, and is read back verbatim."""
        text = core_schema.str_schema()
        read = core_schema.no_info_after_validator_function(Verbatim, text)
        return core_schema.json_or_python_schema(
            read,
            core_schema.union_schema([core_schema.is_instance_schema(Message), read]),
            serialization=core_schema.plain_serializer_function_ser_schema(str, return_schema=text),
        )


@dataclass(frozen=True)
class Template(Message):
    """A sentence of the catalogue, with its values. Make one with `msg`."""

    english: str
    values: tuple[tuple[str, object], ...]

    def text(self, language: Language, on_page: bool) -> str:
        template = in_chinese(self.english, on_page) if language == "zh" else self.english
        if on_page:
            # A terminal and JSON keep to plain digits.
            template = template.replace("tCO2", "tCO₂").replace("吨CO2", "吨CO₂")
        values, parts = dict(self.values), []
        for literal, name, spec, conversion in Formatter().parse(template):
            parts.append(literal)
            if name:
                value = values[name]
                shown = format(value, spec) if spec else _shown(value, language, on_page)
                parts.append(_quoted(shown, language) if conversion else shown)
        return "".join(parts)


@dataclass(frozen=True)
class Words(Message):
    """A label or a name, written in place in both languages."""

    zh: str
    en: str

    def text(self, language: Language, on_page: bool) -> str:
        return self.zh if language == "zh" else self.en


@dataclass(frozen=True)
class Verbatim(Message):
    """Text that is not ours to translate: a user's, another program's, or a stored one."""

    content: str

    def text(self, language: Language, on_page: bool) -> str:
        return self.content

    def __bool__(self) -> bool:
        return bool(self.content)


@dataclass(frozen=True)
class Named(Message):
    """A thing as a command calls it (an id, a key or a flag), and its name or label on a page."""

    id: str
    name: Message | str | None

    def text(self, language: Language, on_page: bool) -> str:
        return _shown(self.name, language, on_page) if on_page and self.name else self.id


@dataclass(frozen=True, kw_only=True)
class CommandOrPage(Message):
    """A cure that is one step at a terminal, and another on a page."""

    command: Message
    page: Message

    def text(self, language: Language, on_page: bool) -> str:
        return (self.page if on_page else self.command).text(language, on_page)


@dataclass(frozen=True)
class Joined(Message):
    """Several parts in a row. Those that are empty are left out."""

    parts: tuple[object, ...]
    separator: Words

    def text(self, language: Language, on_page: bool) -> str:
        shown = (_shown(part, language, on_page) for part in self.parts if part is not None)
        return self.separator.of(language).join(filter(None, shown))


NOTHING = Verbatim("")


def msg(english: LiteralString, /, **values: object) -> Message:
    """A sentence to be translated when it is read.

    Args:
        english: A literal in the syntax of `str.format`, and the key of the catalogue.
            `{name!r}` puts a value in the language's quotation marks.
        values: By placeholder: text, a number, or another message.
    """
    return Template(english, tuple(values.items()))


def quoted(value: object) -> Message:
    """A value in the language's quotation marks."""
    return Template("{value!r}", (("value", value),))


def sentences(*parts: Message | None) -> Message:
    """Whole sentences, one after another."""
    return Joined(parts, Words("", " "))


def lines(parts: Iterable[object]) -> Message:
    """Each part on a line of its own."""
    return Joined(tuple(parts), Words("\n", "\n"))


def placed(*parts: object) -> Message:
    """Places, and last what is said of them: `plan.yaml:41: sources.flare: …`."""
    return Joined(parts, Words("：", ": "))


def listed(parts: Iterable[object]) -> Message:
    """a, b, c"""
    return Joined(tuple(parts), Words("、", ", "))


def first_few(parts: Iterable[object], most: int) -> Message:
    """a, b, …"""
    every = list(parts)
    return listed([*every[:most], "…" * (len(every) > most)])


def clauses(parts: Iterable[object]) -> Message:
    """a; b; c"""
    return Joined(tuple(parts), Words("；", "; "))


def any_of(parts: Iterable[object]) -> Message:
    """a or b or c"""
    return Joined(tuple(parts), Words("或", " or "))


def all_of(parts: Iterable[object]) -> Message:
    """a and b and c"""
    return Joined(tuple(parts), Words("和", " and "))


def _shown(value: object, language: Language, on_page: bool) -> str:
    return value.text(language, on_page) if isinstance(value, Message) else str(value)


def _quoted(text: str, language: Language) -> str:
    """Escaped as Python would, so that a stray tab or line break shows."""
    return f"“{repr(text)[1:-1]}”" if language == "zh" else repr(text)

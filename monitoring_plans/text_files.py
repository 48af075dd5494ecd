"""Users' files as bytes and as text, however they were saved."""

import math
from collections.abc import Iterator, Sequence
from io import BytesIO
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from monitoring_plans.errors import InputError
from monitoring_plans.messages import msg, placed
from monitoring_plans.system_errors import system_words

if TYPE_CHECKING:
    from charset_normalizer import CharsetMatch

MEGABYTE = 1024 * 1024

# charset-normalizer settles on UTF-8 at once only if ASCII is a candidate too.
_PLAN_ENCODINGS = ("ascii", "utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "gb18030")
_DATA_ENCODINGS = (*_PLAN_ENCODINGS, "cp1252")
# The library's default suits prose. Above this, a Western plan could pass for UTF-16.
_MOST_MESS_IN_A_PLAN = 0.9
# In bytes of mess: nearly any few bytes are valid in these, so a short file needs more to go on.
_HANDICAPS = dict.fromkeys(("cp1252", "utf_16_be", "utf_16_le"), 12)

_BLOCK_BYTES = 4096
_SAMPLE_BLOCKS = 256


def read_bytes(path: Path, most_megabytes: int, name: str = "") -> bytes:
    with open_file(path, most_megabytes, name) as file:
        return file.read()


def open_file(path: Path, most_megabytes: int, name: str = "") -> BinaryIO:
    """`name` is what an error calls the file, if not by its path."""
    try:
        if path.stat().st_size > most_megabytes * MEGABYTE:
            fault = msg("is larger than the limit of {limit} MB. Split it.", limit=most_megabytes)
        elif path.is_file():
            return path.open("rb")
        else:
            fault = msg("is not a file.")
    except OSError as error:
        fault = msg("cannot be read: {cause}.", cause=system_words(error))
    raise InputError(placed(name or path, fault))


def encoding_of(
    file: BinaryIO,
    name: str,
    candidates: Sequence[str] = _DATA_ENCODINGS,
    most_mess: float = math.inf,
) -> str:
    """The candidate that charset-normalizer finds likeliest.

    A table of units and symbols is a mess by the library's measure, so by default any will do.
    """
    from charset_normalizer import from_bytes

    matches = from_bytes(
        _sample(file),
        cp_isolation=list(candidates),
        threshold=most_mess,
        preemptive_behaviour=False,
    )
    if not matches:
        fault = msg("is not a text file, or is in an unknown encoding. Save it as UTF-8.")
        raise InputError(placed(name, fault))
    return min(matches, key=_rank).encoding


def _rank(match: "CharsetMatch") -> tuple[bool, float]:
    """Text is seldom valid UTF-8 by chance. Otherwise the least mess wins."""
    is_utf8 = match.encoding == "utf_8" and match.multi_byte_usage > 0
    return not is_utf8, match.chaos + _HANDICAPS.get(match.encoding, 0) / max(len(match.raw), 1)


def _sample(file: BinaryIO) -> bytes:
    """The file's start and its first blocks that are not ASCII, so that memory stays bounded."""
    blocks = _blocks(file)
    start = next(blocks, b"")
    rest = islice((block for block in blocks if not block.isascii()), _SAMPLE_BLOCKS)
    # The library takes | for part of a word, and `time|煤` for gibberish. It reads } as a break.
    return b"".join([start, *rest]).replace(b"|", b"}")


def _blocks(file: BinaryIO) -> Iterator[bytes]:
    """Cut between characters: at a multiple of four bytes, after a byte below the digits."""
    while block := file.read(_BLOCK_BYTES):
        while block[-1] >= ord("0") and len(block) < 16 * _BLOCK_BYTES and (more := file.read(4)):
            block += more
        yield block


def not_text(name: str) -> InputError:
    """The error for a file that holds a NUL character, as no text does."""
    return InputError(placed(name, msg("is not a text file. Save it as UTF-8.")))


def decode(content: bytes, name: str) -> str:
    """A plan's or a script's text, with plain line ends."""
    encoding = encoding_of(BytesIO(content), name, _PLAN_ENCODINGS, _MOST_MESS_IN_A_PLAN)
    try:
        text = content.decode(encoding)
    except UnicodeError:
        raise not_text(name) from None
    if "\0" in text:
        raise not_text(name)
    return text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")

"""Users' files as bytes and as text, however they were saved."""

import codecs
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from typing import BinaryIO

from monitoring_plans.errors import InputError

MEGABYTE = 1024 * 1024
_MARKED_ENCODINGS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, most_megabytes: int) -> bytes:
    with open_file(path, most_megabytes) as file:
        return file.read()


def open_file(path: Path, most_megabytes: int) -> BinaryIO:
    try:
        if path.stat().st_size > most_megabytes * MEGABYTE:
            raise InputError(f"{path}: is larger than the limit of {most_megabytes} MB. Split it.")
        if path.is_file():
            return path.open("rb")
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
    raise InputError(f"{path}: is not a file.")


def encoding_of(file: BinaryIO, name: str) -> str:
    """UTF-8, UTF-16, GBK or Western: the first that the whole file is valid in."""
    head = file.read(200)
    marked = [encoding for mark, encoding in _MARKED_ENCODINGS if head.startswith(mark)]
    if not marked and b"\0" in head:
        marked = ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    for encoding in marked[:1] or ["utf-8", "gb18030", "cp1252"]:
        file.seek(0)
        chunks = codecs.iterdecode(iter(lambda: file.read(MEGABYTE), b""), encoding)
        with suppress(UnicodeError):
            if not any("\0" in text for text in chunks):
                file.seek(0)
                return encoding
    raise InputError(f"{name}: is not a text file. Save it as UTF-8.")


def decode(content: bytes, name: str) -> str:
    """Text with plain line ends."""
    text = content.decode(encoding_of(BytesIO(content), name))
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")

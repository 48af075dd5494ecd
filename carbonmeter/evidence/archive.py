"""A pack that someone else made, opened with care. None of its names ever becomes a path."""

import hashlib
import re
import stat
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from carbonmeter.evidence.contents import MANIFEST
from monitoring_plans.errors import InputError, explained
from monitoring_plans.messages import Message, msg, placed
from monitoring_plans.text_files import MEGABYTE

LARGEST_PACK_MB = 20_000
MOST_FILES = 100_000
DEEPEST_PACK = 20
ALWAYS_ALLOWED_MB = 1000
HIGHEST_RATIO = 200
"""Beyond ALWAYS_ALLOWED_MB, how many times its own size a pack may unpack to."""
LARGEST_DOCUMENT_MB = 200
"""Of a file that is read whole: the manifest, the statement, the journal."""

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, NotImplementedError, ValueError)
_ENCRYPTED = 0x1
_NAMED_IN_UTF8 = 0x800
_LEFT_BY_DESKTOPS = (".DS_Store", "Thumbs.db", "desktop.ini")


@dataclass
class LimitsLeft:
    """What is left of the limits. A pack shares them with the packs and workbooks in it."""

    most: int
    room: int
    files: int


class PackFile:
    def __init__(
        self, name: str, archive: zipfile.ZipFile, left: LimitsLeft, depth: int = 0
    ) -> None:
        self._name, self._archive, self.left, self._depth = name, archive, left, depth
        members = archive.infolist()
        left.files -= len(members)
        left.room -= sum(member.file_size for member in members)
        if left.files < 0:
            raise self.refusal(msg("holds more than {count:,} files", count=MOST_FILES))
        if left.room < 0:
            size = left.most // MEGABYTE
            raise self.refusal(msg("would unpack to more than {size:,} MB", size=size))
        self._members: dict[str, zipfile.ZipInfo] = {}
        # A pack that was unpacked and zipped again may have gained a folder around it.
        manifests = (name for name in map(_name_of, members) if name.split("/")[-1] == MANIFEST)
        folder = min(manifests, key=len, default="").removesuffix(MANIFEST)
        for member in members:
            self._admit(member, folder)
        self._hashes: dict[str, str] = {}

    @property
    def names(self) -> list[str]:
        return list(self._members)

    def __contains__(self, name: str) -> bool:
        return name in self._members

    def refusal(self, cause: Message) -> InputError:
        return file_refusal(self._name, cause)

    def blocks(self, name: str) -> Iterator[bytes]:
        found = hashlib.sha256()
        try:
            with self._archive.open(self._members[name]) as member:
                for block in iter(lambda: member.read(2 * MEGABYTE), b""):
                    found.update(block)
                    yield block
        except _DAMAGE:
            raise self.refusal(
                msg("is damaged, in {file}. Ask for a new copy", file=name[:200])
            ) from None
        self._hashes[name] = found.hexdigest()

    def read(self, name: str) -> bytes:
        inner = [own for own in self._members if own.endswith(".zip")] if name == MANIFEST else []
        if name not in self._members and inner:
            raise self.refusal(
                msg("is not the pack itself. Take {file!r} out of it", file=inner[0][:200])
            )
        if name not in self._members:
            raise self.refusal(
                msg("is not an evidence pack, or not a whole one: it has no {file}", file=name)
            )
        if self._members[name].file_size > LARGEST_DOCUMENT_MB * MEGABYTE:
            raise self.refusal(
                msg(
                    "its {file} is larger than {size} MB", file=name[:200], size=LARGEST_DOCUMENT_MB
                )
            )
        return b"".join(self.blocks(name))

    def sha256(self, name: str) -> str:
        """A file that was read to its end is not read again."""
        if name not in self._hashes:
            for _ in self.blocks(name):
                pass
        return self._hashes[name]

    @contextmanager
    def inner(self, name: str) -> Iterator["PackFile"]:
        """A pack in this one. It waits in a temporary file, since a zip is not read in order."""
        if self._depth == DEEPEST_PACK:
            raise self.refusal(msg("holds packs more than {count} deep", count=DEEPEST_PACK))
        # Each copy counts, so that naming one file many times gets no further.
        self.left.room -= self._members[name].file_size
        called = f"{self._name}/{name[:200]}"
        with tempfile.TemporaryFile() as file:
            file.writelines(self.blocks(name))
            with _zip_in(file, called) as archive:
                yield PackFile(called, archive, self.left, self._depth + 1)

    def _admit(self, member: zipfile.ZipInfo, folder: str) -> None:
        name = _name_of(member)
        shown = name[:200]
        steps = name.removesuffix("/").split("/")
        if {"", ".", ".."} & set(steps) or re.search(r"[:\x00-\x1f]", name):
            raise self.refusal(
                msg("holds a path that may lead out of it, {file!r}. Do not unpack it", file=shown)
            )
        if stat.S_ISLNK(member.external_attr >> 16):
            raise self.refusal(msg("holds a link, {file!r}. Do not unpack it", file=shown))
        if name.removeprefix(folder) in self._members:
            raise self.refusal(msg("holds two files named {file!r}", file=shown))
        plain = member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        if member.flag_bits & _ENCRYPTED or not plain:
            raise self.refusal(
                msg("holds {file!r} encrypted, or compressed in an unusual way", file=shown)
            )
        if not (name.endswith("/") or steps[0] == "__MACOSX" or steps[-1] in _LEFT_BY_DESKTOPS):
            self._members[name.removeprefix(folder)] = member


def file_refusal(name: str, cause: Message) -> InputError:
    return InputError(explained(placed(name, cause)))


def _name_of(member: zipfile.ZipInfo) -> str:
    """PowerShell separates folders with backslashes."""
    return _decoded_name(member).replace("\\", "/")


def _decoded_name(member: zipfile.ZipInfo) -> str:
    """Other programs write a name in UTF-8 or GBK without saying so."""
    for encoding in () if member.flag_bits & _NAMED_IN_UTF8 else ("utf-8", "gb18030"):
        with suppress(UnicodeError):
            return member.orig_filename.encode("cp437").decode(encoding)
    return member.orig_filename


@contextmanager
def opened_pack(path: Path, name: str = "") -> Iterator[PackFile]:
    """Raises InputError, which calls it `name`, for what is not a whole zip within the limits."""
    name = name or str(path)
    if not path.is_file():
        raise file_refusal(name, msg("is not a file") if path.exists() else msg("does not exist"))
    if path.stat().st_size > LARGEST_PACK_MB * MEGABYTE:
        raise file_refusal(
            name, msg("is larger than the limit of {size:,} MB", size=LARGEST_PACK_MB)
        )
    most = max(ALWAYS_ALLOWED_MB * MEGABYTE, HIGHEST_RATIO * path.stat().st_size)
    with path.open("rb") as file, _zip_in(file, name) as archive:
        yield PackFile(name, archive, LimitsLeft(most, most, MOST_FILES))


def _zip_in(file: IO[bytes], name: str) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(file)
    except _DAMAGE:
        cause = msg("is not a zip file, or is damaged or cut short. Ask for a new copy")
        raise file_refusal(name, cause) from None

"""A pack that someone else made, opened with care. Nothing of it is ever written out."""

import hashlib
import re
import stat
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from carbonmeter.evidence.contents import MANIFEST
from monitoring_plans.errors import InputError
from monitoring_plans.text_files import MEGABYTE

LARGEST_PACK_MB = 20_000
MOST_FILES = 100_000
ALWAYS_ALLOWED_MB = 1000
HIGHEST_RATIO = 200
"""Beyond ALWAYS_ALLOWED_MB, how many times its own size a pack may unpack to."""
LARGEST_DOCUMENT_MB = 200
"""Of a file that is read whole: the manifest, the statement, the journal."""

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, NotImplementedError, ValueError)
_ENCRYPTED = 0x1
_NAMED_IN_UTF8 = 0x800


class PackFile:
    def __init__(self, path: Path, archive: zipfile.ZipFile) -> None:
        self._path, self._archive = path, archive
        members = archive.infolist()
        if len(members) > MOST_FILES:
            raise self.refusal(f"holds more than {MOST_FILES:,} files")
        most = max(ALWAYS_ALLOWED_MB * MEGABYTE, HIGHEST_RATIO * path.stat().st_size)
        if sum(member.file_size for member in members) > most:
            raise self.refusal(f"would unpack to more than {most // MEGABYTE:,} MB")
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

    def refusal(self, cause: str) -> InputError:
        return InputError(f"{self._path}: {cause}.")

    def blocks(self, name: str) -> Iterator[bytes]:
        found = hashlib.sha256()
        try:
            with self._archive.open(self._members[name]) as member:
                for block in iter(lambda: member.read(2 * MEGABYTE), b""):
                    found.update(block)
                    yield block
        except _DAMAGE:
            raise self.refusal(f"is damaged, in {name[:200]}. Ask for a new copy") from None
        self._hashes[name] = found.hexdigest()

    def read(self, name: str) -> bytes:
        if name not in self._members:
            raise self.refusal(f"is not an evidence pack, or not a whole one: it has no {name}")
        if self._members[name].file_size > LARGEST_DOCUMENT_MB * MEGABYTE:
            raise self.refusal(f"its {name[:200]} is larger than {LARGEST_DOCUMENT_MB} MB")
        return b"".join(self.blocks(name))

    def sha256(self, name: str) -> str:
        """A file that was read to its end is not read again."""
        if name not in self._hashes:
            for _ in self.blocks(name):
                pass
        return self._hashes[name]

    def _admit(self, member: zipfile.ZipInfo, folder: str) -> None:
        name = _name_of(member)
        shown = repr(name[:200])
        steps = name.removesuffix("/").split("/")
        if {"", ".", ".."} & set(steps) or re.search(r"[\\:\x00-\x1f]", name):
            raise self.refusal(f"holds a path that may lead out of it, {shown}. Do not unpack it")
        if stat.S_ISLNK(member.external_attr >> 16):
            raise self.refusal(f"holds a link, {shown}. Do not unpack it")
        if name.removeprefix(folder) in self._members:
            raise self.refusal(f"holds two files named {shown}")
        plain = member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        if member.flag_bits & _ENCRYPTED or not plain:
            raise self.refusal(f"holds {shown} encrypted, or compressed in an unusual way")
        if not (member.is_dir() or steps[0] == "__MACOSX" or steps[-1] == ".DS_Store"):
            self._members[name.removeprefix(folder)] = member


def _name_of(member: zipfile.ZipInfo) -> str:
    """Other programs write a name in UTF-8 or GBK without saying so."""
    for encoding in () if member.flag_bits & _NAMED_IN_UTF8 else ("utf-8", "gb18030"):
        with suppress(UnicodeError):
            return member.orig_filename.encode("cp437").decode(encoding)
    return member.orig_filename


@contextmanager
def opened_pack(path: Path) -> Iterator[PackFile]:
    """Raises InputError for what is not a whole zip file within the limits."""
    if not path.is_file():
        raise InputError(f"{path}: {'is not a file' if path.exists() else 'does not exist'}.")
    if path.stat().st_size > LARGEST_PACK_MB * MEGABYTE:
        raise InputError(f"{path}: is larger than the limit of {LARGEST_PACK_MB:,} MB.")
    with path.open("rb") as file:
        try:
            archive = zipfile.ZipFile(file)
        except _DAMAGE:
            cause = "is not a zip file, or is damaged or cut short. Ask for a new copy"
            raise InputError(f"{path}: {cause}.") from None
        with archive:
            yield PackFile(path, archive)

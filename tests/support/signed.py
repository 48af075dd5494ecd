"""A closed year's signed pack and documents, and what someone might do to them."""

import hashlib
import re
import zipfile

from carbonmeter.evidence.verifying import verify_pack
from carbonmeter.views.documents import write_documents
from tests.support.sites import at
from tests.support.years import members, repacked


def handed_over(mill, folder, language="zh", revision=None):
    """By document, its path."""
    folder.mkdir(exist_ok=True)
    with mill.site_data() as site_data:
        written = write_documents(site_data, 2025, at("2026-06-01"), language, folder, revision)
    return {document: folder / name for document, name in written.files.items()}


def verified(pack, *documents, **demands):
    return verify_pack(pack, documents=[(path, path.name) for path in documents], **demands)


def told(verdict):
    return "\n".join(map(str, verdict.faults))


def signed_again(files, key, path):
    files = {name: own for name, own in files.items() if not name.startswith("manifest.")}
    files["signer.pem"] = key.public_pem
    manifest = "".join(f"{hashlib.sha256(c).hexdigest()}  {n}\n" for n, c in sorted(files.items()))
    ends = {"manifest.sha256": manifest.encode(), "manifest.sig": key.sign(manifest.encode())}
    return repacked(files | ends, path, new_manifest=False)


def edited(document, part, pattern, new, path):
    """One part of a Word or Excel file, changed behind the back of those programs."""
    files = members(document)
    text, count = re.subn(pattern, new, files[part].decode(), count=1)
    assert count
    with zipfile.ZipFile(path, "w") as changed:
        for name, content in (files | {part: text.encode()}).items():
            changed.writestr(name, content)
    return path

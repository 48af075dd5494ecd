"""A pack's signature: Ed25519 over its manifest, in the forms that OpenSSL reads."""

import hashlib
from dataclasses import dataclass, field
from typing import Self

from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat, load_pem_public_key

from carbonmeter.evidence.archive import PackFile
from carbonmeter.evidence.contents import SIGNATURE, SIGNER
from carbonmeter.evidence.verdict import Verdict
from monitoring_plans.messages import msg


@dataclass(frozen=True)
class SigningKey:
    secret: bytes = field(repr=False)

    @classmethod
    def new(cls) -> Self:
        return cls(Ed25519PrivateKey.generate().private_bytes_raw())

    @property
    def fingerprint(self) -> str:
        return _fingerprint_of(self._private.public_key())

    @property
    def public_pem(self) -> bytes:
        public = self._private.public_key()
        return public.public_bytes(Encoding.PEM, PublicFormat.SubjectPublicKeyInfo)

    def sign(self, manifest: bytes) -> bytes:
        return self._private.sign(manifest)

    @property
    def _private(self) -> Ed25519PrivateKey:
        return Ed25519PrivateKey.from_private_bytes(self.secret)


def check_signature(pack: PackFile, manifest: bytes, verdict: Verdict) -> None:
    """Names the signer in the verdict, if the pack is signed and the signature holds."""
    absent = [name for name in (SIGNER, SIGNATURE) if name not in pack]
    if absent:
        if len(absent) == 1:
            verdict.fault(absent[0], msg("is missing, although the pack was signed"))
        return
    try:
        public = load_pem_public_key(pack.read(SIGNER))
    except (ValueError, UnsupportedAlgorithm):
        public = None
    if not isinstance(public, Ed25519PublicKey):
        verdict.fault(SIGNER, msg("is not an Ed25519 public key"))
        return
    try:
        public.verify(pack.read(SIGNATURE), manifest)
    except InvalidSignature:
        verdict.fault(SIGNATURE, msg("does not hold: the pack was changed after it was signed"))
    else:
        verdict.signed, verdict.signer = True, _fingerprint_of(public)


def _fingerprint_of(public: Ed25519PublicKey) -> str:
    encoded = public.public_bytes(Encoding.DER, PublicFormat.SubjectPublicKeyInfo)
    return hashlib.sha256(encoded).hexdigest()

"""Which revcomp a process runs. Many commits share a version, so this is a digest of the source."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from importlib import util
from pathlib import Path

from revcomp.errors import InputError


def digest_of(packages: Mapping[str, Path]) -> str:
    """Of the Python files in some packages' folders, wherever those lie and however lines end."""
    files = {
        ".".join([package, *path.relative_to(folder).parts]): path
        for package, folder in packages.items()
        for path in folder.rglob("[!.]*.py")
    }
    digest = hashlib.sha256()
    for name in sorted(files):
        text = files[name].read_bytes().replace(b"\r\n", b"\n")
        digest.update(f"{name} {len(text)}\n".encode() + text)
    return digest.hexdigest()[:12]


def check_same(process: str, theirs: str, clients: str) -> None:
    if theirs != clients:
        raise InputError(
            f"{process} has another revcomp: its source has the digest {theirs}, and the "
            f"client's {clients}; install the same commit there, and restart it"
        )


def _folder(package: str) -> Path:
    spec = util.find_spec(package)
    assert spec and spec.origin
    return Path(spec.origin).parent


# Taken on import, so a worker that outlives an upgrade still answers for the code that it loaded.
DIGEST = digest_of({name: _folder(name) for name in ("revcomp", "revcomp.ir", "revcomp.decoders")})

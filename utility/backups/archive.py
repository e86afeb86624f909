"""The backup file: a plain tar of `manifest.json`, `tables/…`, `documents/…` and last `SHA256SUMS`.

Nothing here grows with the number of members, of which there may be millions.
"""

import re
import tarfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from hashlib import file_digest
from itertools import zip_longest
from tempfile import TemporaryFile
from typing import IO, Any

from utility.messages import Message, Refusal

MANIFEST = "manifest.json"
TABLES = "tables/"
DOCUMENTS = "documents/"
_DIGESTS = "SHA256SUMS"
# No part may start with a dot, so a name cannot lead out of the document store.
_SAFE_PATH = re.compile(r"[\w-][\w .-]*(/[\w-][\w .-]*)*")


def is_safe(name: str) -> bool:
    return bool(_SAFE_PATH.fullmatch(name))


def digest_of(content: Any) -> str:
    digest = file_digest(content, "sha256").hexdigest()
    content.seek(0)
    return digest


def damaged(why: str) -> Refusal:
    return refusal(f"The backup is damaged, or is not Rafveita's: {why}. Nothing was restored.")


def refusal(text: str) -> Refusal:
    """Only commands make and restore backups, and they speak English."""
    return Refusal(Message(text.replace("%", "%%")))


class Writer:
    def __init__(self, tar: tarfile.TarFile, digests: IO[bytes]) -> None:
        self._tar, self._digests = tar, digests

    def add(self, name: str, content: IO[bytes]) -> str:
        """Returns the content's digest."""
        content.seek(0)
        digest = digest_of(content)
        _append(self._tar, name, content)
        self._digests.write(f"{digest}  {name}\n".encode())
        return digest


@contextmanager
def writing(file: IO[bytes]) -> Iterator[Writer]:
    with tarfile.open(fileobj=file, mode="w") as tar, TemporaryFile() as digests:
        yield Writer(tar, digests)
        _append(tar, _DIGESTS, digests)


def members(file: IO[bytes]) -> Iterator[tuple[str, IO[bytes], str]]:
    """Each member's name, content and digest. Only the end of the iteration vouches for them."""
    file.seek(0)
    try:
        with tarfile.open(fileobj=file, mode="r:") as tar, TemporaryFile() as found:
            while member := tar.next():
                tar.members.clear()  # type: ignore[attr-defined]
                content = _content(tar, member)
                if member.name == _DIGESTS:
                    _compare(found, content)
                    if tar.next():
                        raise damaged("something follows its list of digests")
                    return
                digest = digest_of(content)
                found.write(f"{digest}  {member.name}\n".encode())
                yield member.name, content, digest
    except tarfile.TarError as error:
        raise damaged(f"it cannot be read as a tar file ({error})") from error
    raise damaged("it ends before its list of digests")


def _append(tar: tarfile.TarFile, name: str, content: IO[bytes]) -> None:
    member = tarfile.TarInfo(name)
    member.size, member.mode, member.mtime = content.seek(0, 2), 0o600, int(time.time())
    content.seek(0)
    tar.addfile(member, content)
    tar.members.clear()  # type: ignore[attr-defined]


def _content(tar: tarfile.TarFile, member: tarfile.TarInfo) -> IO[bytes]:
    is_ours = member.name in (MANIFEST, _DIGESTS) or member.name.startswith((TABLES, DOCUMENTS))
    if not (is_ours and is_safe(member.name)):
        raise damaged(f"the name {member.name!r} has no place in it")
    if not member.isfile() or member.issparse() or not (content := tar.extractfile(member)):
        raise damaged(f"{member.name} is not a plain file")
    return content


def _compare(found: IO[bytes], listed: IO[bytes]) -> None:
    found.seek(0)
    for ours, theirs in zip_longest(found, iter(lambda: listed.readline(4096), b"")):
        if ours != theirs:
            name = (ours or theirs)[66:].decode(errors="replace").strip()
            raise damaged(f"{name!r} does not match the list of digests")

"""Reading and writing users' files: atomic output, and the one place that decodes text."""

from __future__ import annotations

import codecs
import io
import json
import os
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from revcomp.errors import InputError, TooLargeError

PathLike = str | os.PathLike[str]

MAX_LINE = 2**25
MAX_JSON_DEPTH = 32
MAX_JSON_VALUES = 2**24
MAX_JSON_CONTAINERS = 2**20
# Our tags and the ancillas' register. A file that has them was in lower case at first.
_OWN_NAMES = re.compile(r"@REVCOMP|@REGISTERS|REVCOMP-CHECKPOINT|QREG ANC\b|\] ANC;|\"ANC\"")


@contextmanager
def _reported(action: str, path: PathLike) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot {action} {path}: {error.strerror or error}") from error


@contextmanager
def _draft(path: PathLike) -> Iterator[tuple[Path, Path]]:
    """The file that `path` names, and a free name beside it that is gone afterwards."""
    with _reported("write", path):
        target = Path(os.path.realpath(path))
        if target.exists() and not target.is_file():
            raise InputError(f"cannot write {path}: it exists and is not a regular file")
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError(f"cannot write {path}: it is read-only")
        draft = target.with_name(f".revcomp-{secrets.token_hex(8)}.tmp")
        try:
            yield target, draft
        finally:
            draft.unlink(missing_ok=True)


def check_writable(path: PathLike) -> None:
    """Raise now the error that `write_atomically` would raise after a long computation."""
    with _draft(path) as (_, draft):
        draft.touch(exist_ok=False)


@contextmanager
def write_atomically(path: PathLike) -> Iterator[BinaryIO]:
    """A stream that replaces `path` if the block finishes, and leaves no trace otherwise."""
    with _draft(path) as (target, draft):
        with draft.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)


@contextmanager
def read_binary(path: PathLike) -> Iterator[io.BufferedReader]:
    with _reported("read", path), open(path, "rb") as stream:
        yield stream


def _encoding(start: bytes) -> str:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Every format begins in ASCII, so a zero byte shows UTF-16 that has no byte-order mark.
    if start[:2].count(0) == 1:
        return "utf-16-le" if start[0] else "utf-16-be"
    return "utf-8-sig"


@contextmanager
def _decoded(path: PathLike) -> Iterator[io.TextIOWrapper]:
    with (
        read_binary(path) as stream,
        io.TextIOWrapper(stream, _encoding(stream.peek(4)), errors="replace") as text,
    ):
        yield text


def _is_ours_in_capitals(start: str) -> bool:
    """Such a file is read in lower case, since its JSON and its registers' names need that."""
    return start.isupper() and bool(_OWN_NAMES.search(start))


def read_source(path: PathLike, limit: int) -> str | bytes:
    """Python code, for `compile`. Bytes are left for it to decode, as they may name a code page."""
    text = read_text(path, limit)
    with read_binary(path) as stream:
        return stream.read() if _encoding(stream.peek(4)) == "utf-8-sig" else text


def read_text(path: PathLike, limit: int) -> str:
    """A whole text file of at most `limit` characters, decoded as `read_blocks` does."""
    with _decoded(path) as text:
        # No encoding takes more than four bytes a character, so a huge file need not be read.
        huge = os.fstat(text.fileno()).st_size > 4 * (limit + 1)
        content = "" if huge else text.read(limit + 1)
    if huge or len(content) > limit:
        raise TooLargeError(f"{path}: the file may have at most {limit:,} characters")
    return content.lower() if _is_ours_in_capitals(content) else content


def read_blocks(path: PathLike) -> Iterator[str]:
    """Stream a text file in blocks of whole lines, each ending in LF, for LF, CRLF or CR.

    Undecodable bytes become U+FFFD. A comment in a legacy code page is then harmless, and
    anywhere else the parser refuses the line.
    """
    with _decoded(path) as text:
        rest, count, capitals = "", 0, None
        while block := text.read(2**20):
            if capitals is None:
                capitals = _is_ours_in_capitals(block)
            if capitals:
                block = block.lower()
            if len(rest) + len(block.partition("\n")[0]) > MAX_LINE:
                raise TooLargeError(f"{path}:{count + 1}: a line may have {MAX_LINE:,} characters")
            lines, end, rest = (rest + block).rpartition("\n")
            count += block.count("\n")
            if end:
                yield lines + end
        if rest:
            yield rest + "\n"


def read_lines(path: PathLike) -> Iterator[str]:
    """The lines of `read_blocks`, without their ends."""
    for block in read_blocks(path):
        yield from block[:-1].split("\n")


def check_json_size(text: str) -> None:
    """Count by the punctuation: parsed, a value takes up to thirty times the room of its text."""
    if text.count(",") >= MAX_JSON_VALUES:
        raise TooLargeError(f"JSON may have at most {MAX_JSON_VALUES:,} values")
    if text.count("[") + text.count("{") > MAX_JSON_CONTAINERS:
        raise TooLargeError(f"JSON may have at most {MAX_JSON_CONTAINERS:,} lists and objects")


def parse_json_object(text: str, **hooks: Any) -> dict[str, Any]:
    """A JSON object, nested at most `MAX_JSON_DEPTH` deep. `hooks` go to `json.loads`."""
    check_json_size(text)
    too_deep = TooLargeError(f"JSON may be nested at most {MAX_JSON_DEPTH} deep")
    try:
        value = json.loads(text, **hooks)
    except InputError:
        raise
    except RecursionError:
        raise too_deep from None
    except json.JSONDecodeError as error:
        found = error.doc[error.pos : error.pos + 20].partition("\n")[0]
        place = f"line {error.lineno}, column {error.colno}"
        seen = repr(found) if error.pos < len(error.doc) else "the end of the text"
        raise InputError(f"invalid JSON at {place}: {error.msg}; found {seen}") from None
    except ValueError as error:
        raise InputError(f"invalid JSON: {error}") from None
    if not isinstance(value, dict):
        raise InputError(f"expected a JSON object; got a {type(value).__name__}")
    level: list[Any] = [value]
    for _ in range(MAX_JSON_DEPTH):
        contents = (item.values() if isinstance(item, dict) else item for item in level)
        level = [child for items in contents for child in items if isinstance(child, dict | list)]
    if level:
        raise too_deep
    return value

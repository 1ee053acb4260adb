"""The checkpoint file: how far the jobs of one verification have come.

It is a JSON object, which does not grow with the number of states:

    format, version  "revcomp-checkpoint", 1
    subject          the part, the params, the checksum of the netlist, and the method that was
                     given or that `auto` began with
    jobs             by name: `total` states in `ranges` ranges, of which the first `done` hold;
                     these had `states` states and `entries` list entries
    sha256           of the other keys, as compact JSON with sorted keys
"""

from __future__ import annotations

import hashlib
import json
import os
import reprlib
import time
import warnings
from collections.abc import Mapping
from typing import Any

from revcomp.errors import InputError, InputWarning
from revcomp.files import PathLike, check_writable, parse_json_object, read_text, write_atomically
from revcomp.verification.sharding.jobs import Job
from revcomp.verification.sharding.shards import Position

FORMAT, VERSION = "revcomp-checkpoint", 1
SAVE_SECONDS = 2.0
MAX_CHARACTERS = 1 << 20

_SUBJECT = {"part": str, "params": dict, "netlist": str, "method": str}
_JOB = {"ranges", "total", *Position._fields}


def check_checkpoint(path: PathLike | None, resume: bool) -> None:
    """Raise now the errors of `--checkpoint` and `--resume` that need no circuit."""
    if path is None:
        if resume:
            raise InputError("--resume continues a checkpoint; give --checkpoint FILE too")
        return
    check_writable(path)
    if os.path.exists(path):
        if not resume:
            raise InputError(f"{path} exists; add --resume to continue it, or name another file")
        _read(path)


class Checkpoint:
    """A ledger kept in a file. As a context manager, it saves however the block ends.

    `subject` says what is verified: the `part`, `params`, `netlist` checksum and `method`.
    """

    def __init__(self, path: PathLike, subject: Mapping[str, Any], resume: bool) -> None:
        check_checkpoint(path, resume)
        self._path, self._subject = path, dict(subject)
        self._jobs: dict[str, dict[str, int]] = {}
        self._saved_at, self._unsaved = time.monotonic(), False
        if os.path.exists(path):
            content = _read(path)
            self._check_subject(content["subject"])
            self._jobs = content["jobs"]
        elif resume:
            message = f"{path} does not exist yet; starting from the first state"
            warnings.warn(message, InputWarning, stacklevel=2)

    def __enter__(self) -> Checkpoint:
        return self

    def __exit__(self, *error: object) -> None:
        if self._unsaved:
            self._save()

    def position(self, job: Job) -> Position:
        entry = self._jobs.get(job.name)
        if entry is None:
            return Position()
        if (entry["total"], entry["ranges"]) != (job.states, job.ranges):
            raise InputError(
                f"cannot resume {self._path}: it has {entry['total']:,} states in "
                f"{entry['ranges']:,} ranges, and this version of revcomp has {job.states:,} in "
                f"{job.ranges:,}; finish it with the version that wrote it"
            )
        return Position(*(entry[field] for field in Position._fields))

    def record(self, job: Job, position: Position) -> None:
        self._unsaved = True
        self._jobs[job.name] = {"ranges": job.ranges, "total": job.states, **position._asdict()}
        if time.monotonic() - self._saved_at >= SAVE_SECONDS:
            self._save()

    def _save(self) -> None:
        content = {
            "format": FORMAT,
            "version": VERSION,
            "subject": self._subject,
            "jobs": self._jobs,
        }
        with write_atomically(self._path) as stream:
            stream.write(json.dumps(content | {"sha256": _digest(content)}, indent=2).encode())
            stream.write(b"\n")
        self._saved_at, self._unsaved = time.monotonic(), False

    def _check_subject(self, recorded: dict[str, Any]) -> None:
        # Other parameters give another netlist too, so they come first as the better explanation.
        theirs, ours = (
            {"part": s["part"], **s["params"], "netlist": s["netlist"][:16], "method": s["method"]}
            for s in (recorded, self._subject)
        )
        if recorded == self._subject:
            return
        cause = "another verification"
        if name := next((name for name in ours if theirs.get(name) != ours[name]), None):
            kind = f"another {name}" if name in _SUBJECT else "other parameters"
            there, here = reprlib.repr(theirs.get(name)), reprlib.repr(ours[name])
            cause = f"{kind} ({name} is {there} there and {here} here)"
        raise InputError(f"cannot resume {self._path}: it belongs to {cause}")


def _digest(content: Mapping[str, Any]) -> str:
    """Taken of the values, so that a change of line ends or of encoding does no harm."""
    canonical = json.dumps(content, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(canonical.encode()).hexdigest()


def _read(path: PathLike) -> dict[str, Any]:
    text = read_text(path, MAX_CHARACTERS)
    try:
        return _parse(text)
    except InputError as error:
        raise InputError(f"cannot resume {path}: {error}") from None


def _parse(text: str) -> dict[str, Any]:
    content = parse_json_object(text)
    if content.get("format") != FORMAT:
        raise InputError("it is not a revcomp checkpoint")
    if (version := content.get("version")) != VERSION:
        raise InputError(
            f"its format has version {reprlib.repr(version)}, and this revcomp reads {VERSION}"
        )
    if content.pop("sha256", None) != _digest(content):
        raise InputError("it is damaged, as its content does not match its checksum")
    subject, jobs = content.get("subject"), content.get("jobs")
    if not isinstance(subject, dict) or {k: type(v) for k, v in subject.items()} != _SUBJECT:
        raise InputError("it is damaged, as it does not say what is verified")
    if not isinstance(jobs, dict) or not all(map(_is_possible, jobs.values())):
        raise InputError("it is damaged, as its counts are impossible")
    return content


def _is_possible(entry: object) -> bool:
    return (
        isinstance(entry, dict)
        and entry.keys() == _JOB
        and all(type(count) is int and count >= 0 for count in entry.values())
        and entry["done"] <= entry["ranges"]
        and entry["states"] <= entry["total"]
        and (entry["done"] == entry["ranges"]) == (entry["states"] == entry["total"])
    )

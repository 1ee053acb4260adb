"""Run work in another process, which a deadline or Ctrl-C ends even inside a solver.

`multiprocessing` and loky will not do: the first runs an unguarded main script again in each
fresh process, and neither starts one from a daemonic process, such as a worker of a `Pool`.
"""

from __future__ import annotations

import contextlib
import math
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import IO, Any, NoReturn, TypeVar

import cloudpickle

from revcomp.errors import InputError, InputWarning

T = TypeVar("T")

_START = "import sys; sys.path[:] = sys.argv[1:]; from revcomp.workers import _serve; _serve()"
# Windows does not interrupt a wait, so Ctrl-C is noticed between waits of this many seconds.
_WAIT = 0.2
_LENGTH_BYTES = 8
# A worker that was forked while another starts would hold that one's pipes open.
_starting = threading.Lock()


def call(
    function: Callable[[], T],
    deadline: float = math.inf,
    *,
    environment: Mapping[str, str] | None = None,
) -> T:
    """What `function` returns in a fresh interpreter. It fails as `stream` does."""
    [result] = stream(partial(_once, function), deadline, environment=environment)
    return result


def _once(function: Callable[[], T]) -> Iterator[T]:
    yield function()


def stream(
    work: Callable[[], Iterable[T]],
    deadline: float = math.inf,
    *,
    environment: Mapping[str, str] | None = None,
    fork: bool = False,
) -> Iterator[T]:
    """What `work` yields before `time.monotonic()` reaches `deadline`; then TimeoutError.

    Its warnings and exceptions are raised here, and ChildProcessError says how it died if it does.
    The worker ends with this iterator, or with this process. It is a fresh interpreter with
    `environment` added, unless `fork` asks for a copy of this process, which starts at once.
    """
    request = b"" if fork else cloudpickle.dumps((work, deadline))
    messages: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
    with contextlib.ExitStack() as stack:
        with _starting, _interrupts_blocked():
            worker = _Fork(work, deadline) if fork else _fresh(environment or {})
            stack.callback(worker.wait)
            stack.callback(worker.kill)
            pipes = worker.stdin, worker.stdout
            threading.Thread(target=_relay, args=(request, *pipes, messages), daemon=True).start()
        while (left := deadline - time.monotonic()) > 0:
            try:
                message = messages.get(timeout=min(left, _WAIT))
            except queue.Empty:
                continue
            if message is None:
                break
            kind, content = pickle.loads(message)
            if kind == "done":
                return
            if kind == "error":
                error, trace = content
                raise error from (None if isinstance(error, InputError) else RuntimeError(trace))
            if kind == "warning":
                warnings.warn(content, stacklevel=2)
            else:
                yield content
        else:
            raise TimeoutError
    raise ChildProcessError(f"the worker process {_ending(worker.wait())}")


def _ending(status: int) -> str:
    if status >= 0:
        return f"ended early with status {status}"
    if status == -signal.SIGKILL:
        return "was killed, perhaps for lack of memory"
    return f"crashed ({signal.strsignal(-status)})"


@contextlib.contextmanager
def _interrupts_blocked() -> Iterator[None]:
    """A worker inherits the block, so Ctrl-C reaches only its parent, even while it starts."""
    if sys.platform == "win32":
        yield
    else:
        before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _fresh(environment: Mapping[str, str]) -> subprocess.Popen[bytes]:
    # The current folder comes last, so that nothing in it can stand in for a library.
    path = sorted(map(str, sys.path), key=lambda folder: not folder)
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _START, *path],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, **environment},
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


class _Fork:
    """A copy of this process, with as much of `Popen` as `stream` needs."""

    def __init__(self, work: Callable[[], Iterable[Any]], deadline: float) -> None:
        global _starting
        (lifeline, held), (answers, answering) = os.pipe(), os.pipe()
        self.stdin, self.stdout = os.fdopen(held, "wb"), os.fdopen(answers, "rb")
        self._status: int | None = None
        try:
            self._pid = os.fork()
            if not self._pid:
                _starting = threading.Lock()
                os.close(held)
                os.close(answers)
                _answer(lambda: (work, deadline), lifeline, answering)
        finally:
            os.close(lifeline)
            os.close(answering)

    def kill(self) -> None:
        with contextlib.suppress(ProcessLookupError):
            os.kill(self._pid, signal.SIGKILL)

    def wait(self) -> int:
        if self._status is None:
            try:
                self._status = os.waitstatus_to_exitcode(os.waitpid(self._pid, 0)[1])
            except ChildProcessError:  # A program that ignores SIGCHLD gets no status.
                self._status = 0
        return self._status


def _put(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(_LENGTH_BYTES))
    pipe.write(message)
    pipe.flush()


def _get(pipe: IO[bytes]) -> bytes:
    """The next message, or nothing if the other end died before it was whole."""
    size = int.from_bytes(pipe.read(_LENGTH_BYTES))
    return message if len(message := pipe.read(size)) == size else b""


def _relay(
    request: bytes, asking: IO[bytes], answers: IO[bytes], messages: queue.SimpleQueue[bytes | None]
) -> None:
    """A thread waits on the pipes, since Windows cannot do that with a time limit."""
    try:
        with contextlib.suppress(OSError), asking, answers:
            if request:
                _put(asking, request)
            while message := _get(answers):
                messages.put(message)
    finally:
        messages.put(None)


def _serve() -> NoReturn:
    """A fresh worker. What the work prints goes to standard error, clear of the answers."""
    null = os.open(os.devnull, os.O_RDWR)
    request, lifeline, answering = _get(sys.stdin.buffer), os.dup(0), os.dup(1)
    os.dup2(null, 0)
    os.dup2(2 if sys.stderr else null, 1)
    _answer(partial(pickle.loads, request), lifeline, answering)


def _answer(
    request: Callable[[], tuple[Callable[[], Iterable[Any]], float]], lifeline: int, answering: int
) -> NoReturn:
    """Do the work, and leave without running any exit handler of a forked parent."""
    sending = threading.Lock()

    def send(kind: str, content: object) -> None:
        message = cloudpickle.dumps((kind, content))
        with sending:
            _put(pipe, message)

    try:
        pipe = os.fdopen(answering, "wb")
        # The parent's filters choose among the warnings.
        warnings.simplefilter("always", InputWarning)
        vars(warnings)["showwarning"] = lambda message, *_: send("warning", message)
        try:
            work, deadline = request()
            _end_with_parent(lifeline, deadline - time.monotonic())
            for item in work():
                send("item", item)
            send("done", None)
        except SystemExit as stop:
            os._exit(stop.code if isinstance(stop.code, int) else 1)
        except BaseException as error:  # A panic in a Rust library is no `Exception`.
            send("error", (_portable(error), f"in the worker:\n{traceback.format_exc()}"))
    finally:
        os._exit(1)


def _portable(error: BaseException) -> Exception:
    """The error, unless the parent could not rebuild it."""
    if isinstance(error, Exception):
        with contextlib.suppress(Exception):
            pickle.loads(cloudpickle.dumps(error))
            return error
    return ChildProcessError(f"the worker process failed with {type(error).__name__}: {error}")


def _end_with_parent(lifeline: int, seconds: float) -> None:
    def watch() -> None:
        os.read(lifeline, 1)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    if sys.platform != "win32" and seconds < 1e8:
        # That thread cannot run while a solver holds the interpreter's lock.
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(max(0, math.ceil(seconds)) + 2)

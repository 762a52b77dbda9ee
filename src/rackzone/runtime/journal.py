"""Optuna's journal file, which stores trials on one host. Here it survives a killed writer, and damage is named."""

import os
import stat
import time
from collections.abc import Generator, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Annotated, Any, NotRequired

from filelock import FileLock
from optuna.storages import BaseStorage, JournalStorage
from optuna.storages.journal import JournalFileBackend
from pydantic import Field, TypeAdapter
from typing_extensions import TypedDict

from rackzone.errors import InputError

_GRACE = 30  # s after which Optuna itself breaks its lock


class _Row(TypedDict, total=False):
    throughput: float
    unzoned_throughput: float | None
    gain: float | None
    half_width: float | None
    zones: int | None
    proven_optimal: bool | None


class _Outcome(TypedDict):
    case: str
    row: _Row


class _Attributes(TypedDict, total=False):
    chain: list[Annotated[list[int], Field(min_length=3, max_length=3)]]
    outcome: _Outcome


class _Entry(TypedDict):
    """One line of a journal. Only the fields that Optuna uses unchecked, and those that we read back, are listed."""

    op_code: int
    worker_id: str
    study_name: NotRequired[str]
    study_id: NotRequired[int]
    trial_id: NotRequired[int]
    state: NotRequired[int]
    values: NotRequired[list[float] | None]
    param_name: NotRequired[str]
    param_value_internal: NotRequired[float]
    user_attr: NotRequired[_Attributes]


_ENTRY = TypeAdapter(_Entry)


def open_journal(path: Path) -> BaseStorage:
    """Create the journal, or read an existing one. Raises InputError if the file is damaged or is something else."""
    with _naming_failures(path, "cannot be used as a journal"):
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("a+b") as file:
            file.seek(0)
            if not b'{"op_code"'.startswith(file.read(10)):
                raise InputError(
                    f"{path}: cannot be used as a journal: it holds something else. Name another file or folder."
                )
    _remove_stale_lock(Path(f"{path}.lock"))
    try:
        return JournalStorage(_Backend(path))
    except InputError:
        raise
    except Exception:  # replaying an entry that makes no sense can raise anything
        raise _damaged(path) from None


def _damaged(path: Path, line: int | None = None) -> InputError:
    return InputError(
        f"{path}: the journal is damaged{f' in line {line:,}' if line else ''}. Name another file or folder."
    )


@contextmanager
def _naming_failures(path: Path, what: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{path}: {what}: {error.strerror or error}. See that its disk has room and that you may write there, "
            "and the same command resumes; or name another file or folder."
        ) from None


def _remove_stale_lock(path: Path) -> None:
    """Remove a lock file that a killed run of an earlier release left. While it exists, Optuna would wait for it."""
    with suppress(OSError):
        status = path.lstat()
        if stat.S_ISREG(status.st_mode) and not status.st_size and time.time() - status.st_mtime > _GRACE:
            path.unlink()


class _Backend(JournalFileBackend):
    def __init__(self, path: Path) -> None:
        lock: Any = _Lock(path)
        super().__init__(str(path), lock_obj=lock)
        self._path = path

    def read_logs(self, log_number_from: int) -> Generator[dict[str, Any], None, None]:
        line = log_number_from + 1
        with _naming_failures(self._path, "the journal cannot be read"):
            try:
                for entry in super().read_logs(log_number_from):
                    _ENTRY.validate_python(entry, strict=True)
                    yield entry
                    line += 1
            except ValueError:
                raise _damaged(self._path, line) from None

    def append_logs(self, logs: list[dict[str, Any]]) -> None:
        with _naming_failures(self._path, "the journal cannot be written"):
            super().append_logs(logs)


class _Lock:
    """A lock of the operating system. Unlike Optuna's own lock file, it is released when its process is killed."""

    def __init__(self, journal: Path) -> None:
        self._journal, self._lock = journal, FileLock(journal.with_name(f".{journal.name}.guard"))

    def acquire(self) -> bool:
        self._lock.acquire(poll_interval=0.005)
        try:
            self._drop_half_line()
        except BaseException:
            self.release()
            raise
        return True

    def release(self) -> None:
        self._lock.release()

    def _drop_half_line(self) -> None:
        """Cut off an unfinished last line, as a kill or a full disk leaves it. It would spoil the next entry too."""
        with self._journal.open("r+b") as file:
            if file.seek(0, os.SEEK_END):
                file.seek(-1, os.SEEK_END)
                if file.read(1) != b"\n":
                    file.seek(0)
                    file.truncate(file.read().rfind(b"\n") + 1)

"""The folder of a run's uploads and downloads. Only its user can read it, and it does not outlast the run."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from rackzone.io.files import writing

_PREFIX = "rackzone-page-"
_LOCK = "server.lock"  # the system lets go of it however the server ends
_LOCKED = "server.started"  # made once the lock is held, so that a starting server is not taken for a dead one


@contextmanager
def private_folder() -> Iterator[Path]:
    """Also removes the folders of servers that were killed outright."""
    with writing(Path("the temporary folder")):
        folder = Path(tempfile.mkdtemp(prefix=_PREFIX))
    try:
        with FileLock(folder / _LOCK):
            for other in folder.parent.glob(f"{_PREFIX}*"):
                _remove_if_abandoned(other)
            (folder / _LOCKED).touch()
            yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _remove_if_abandoned(folder: Path) -> None:
    with suppress(OSError):  # which a lock that is held raises too
        ours = not folder.is_symlink() and (not hasattr(os, "getuid") or folder.stat().st_uid == os.getuid())
        if ours and (folder / _LOCKED).exists():
            with FileLock(folder / _LOCK, timeout=0):
                pass
            shutil.rmtree(folder)

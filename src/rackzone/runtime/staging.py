"""Short-lived files in a user's folder, made without `tempfile`.

On Windows that retries a refused folder for hours (up to Python 3.12), and its folders are their owner's alone,
which files moved out of them then stay.
"""

import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


def probe(folder: Path) -> None:
    """Raise OSError, at the first refusal, unless a file can be made in the folder."""
    path = _unused(folder)
    path.touch(exist_ok=False)
    path.unlink()


@contextmanager
def staging(folder: Path) -> Iterator[Path]:
    """A subfolder that inherits the folder's rights, and is removed afterwards."""
    path = _unused(folder)
    path.mkdir()
    try:
        yield path
    finally:
        shutil.rmtree(path, ignore_errors=True)


def _unused(folder: Path) -> Path:
    return folder / f".rackzone-{secrets.token_hex(6)}"

"""Short-lived files in a user's folder.

They are made without `tempfile`, for two reasons that apply on Windows. Up to Python 3.12 it retries a refused folder
for hours. And its folders belong to their owner alone, as do the files that are moved out of them.
"""

import re
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

_OUR_NAME = re.compile(r"\.rackzone-[0-9a-f]{12}(\.lock)?")
_ABANDONED_AFTER = 24 * 3600  # s, where no lock can tell


def probe(folder: Path) -> None:
    """Raise OSError, at the first refusal, unless a file can be made in the folder."""
    path = _unused(folder)
    path.touch(exist_ok=False)
    path.unlink()


@contextmanager
def staging(folder: Path) -> Iterator[Path]:
    """A hidden subfolder that inherits the folder's rights, and is removed afterwards.

    A run that is killed cannot remove its subfolder, so the next run does. Each run holds a lock while it needs its
    subfolder. The operating system releases the lock when the process ends, which shows that nobody is at work there.
    """
    _remove_abandoned(folder)
    path = _unused(folder)
    with _locked(path):
        path.mkdir()
        try:
            yield path
        finally:
            shutil.rmtree(path, ignore_errors=True)


def _unused(folder: Path) -> Path:
    return folder / f".rackzone-{secrets.token_hex(6)}"


@contextmanager
def _locked(path: Path) -> Iterator[bool]:
    """Hold the lock beside a staging folder, and say whether that succeeded. Some file systems have no locks."""
    from filelock import FileLock

    file = path.with_name(f"{path.name}.lock")
    with ExitStack() as stack:
        try:
            stack.enter_context(FileLock(file, timeout=0))
        except TimeoutError:  # a running process has it
            yield False
            return
        except (OSError, NotImplementedError):
            is_held = False
        else:
            is_held = True
        try:
            yield is_held
        finally:
            stack.close()
            with suppress(OSError):
                file.unlink()


def _remove_abandoned(folder: Path) -> None:
    for path in folder.glob(".rackzone-*"):
        with suppress(OSError):
            if not _OUR_NAME.fullmatch(path.name) or path.is_symlink():
                continue
            is_old = time.time() - path.stat().st_mtime > _ABANDONED_AFTER
            if path.is_dir():
                with _locked(path) as is_ours:
                    if is_ours or is_old:
                        shutil.rmtree(path, ignore_errors=True)
            elif is_old:
                path.unlink()

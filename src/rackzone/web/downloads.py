"""The files of `--out`, for the layout on screen, or for its moves or its peak day. Reports use the page's words."""

import io
import shutil
import zipfile
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Any

from rackzone.errors import InputError
from rackzone.report.byline import Byline
from rackzone.runtime.progress import Watch
from rackzone.web.wording import in_page_words

EVERYTHING = "results.zip"


class Downloads:
    """Keeps the last export, since a planner takes its files one by one."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._subject: Hashable = None
        self._files: dict[str, Path] = {}

    def read(self, name: str, subject: Hashable, figures: Callable[[], Any], byline: Byline) -> bytes:
        """`name` only ever picks among the files that the export wrote. `subject` tells one export from another."""
        from rackzone.io.export import write_results

        if (subject, byline) != self._subject:
            self._subject = None
            shutil.rmtree(self._folder, ignore_errors=True)
            written = write_results(figures(), self._folder, Watch(), in_page_words, byline)
            self._files = {path.name: path for path in written}
            self._subject = subject, byline
        if name == EVERYTHING:
            with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
                for file, path in self._files.items():
                    archive.write(path, file)
            return packed.getvalue()
        if name not in self._files:
            raise InputError(f"{name} is not among this layout's files, which are {', '.join(self._files)}.")
        return self._files[name].read_bytes()

"""A file that replaces the user's old one only when we have something to put in its place."""
import os
import secrets
import shutil
from pathlib import Path

from .errors import Failure, UsageError

DRAFT_PREFIX = ".faultline-"


class OutputFile:
    """Written beside `path`, and renamed by `keep`. A device or a pipe is written directly."""

    def __init__(self, flag: str, path: Path) -> None:
        self.label = f"{flag} {path}"
        self.draft: Path | None = None
        try:
            if is_stream(path):
                self.file = path.open("ab")
                return
            self.path = Path(os.path.realpath(path))
            if self.path.exists():
                self.path.open("ab").close()
            self.draft = self.path.with_name(f"{DRAFT_PREFIX}{secrets.token_hex(6)}.part")
            self.file = self.draft.open("xb")
        except OSError as error:
            raise UsageError(f"{self.label}: {error.strerror}") from None

    def __enter__(self) -> "OutputFile":
        return self

    def __exit__(self, *_exception: object) -> None:
        if self.draft:
            self.draft.unlink(missing_ok=True)
        try:
            self.file.close()
        except OSError:
            pass  # `write` has already reported it.

    def write(self, data: bytes) -> None:
        try:
            self.file.write(data)
            self.file.flush()
        except BrokenPipeError:
            raise
        except OSError as error:
            raise Failure(f"{self.label}: {error.strerror}") from None

    def keep(self) -> None:
        if self.draft:
            if self.path.exists():
                shutil.copymode(self.path, self.draft)
            self.draft.replace(self.path)


def is_stream(path: Path) -> bool:
    """/dev/stdout counts even when it leads to an ordinary file, which has another writer."""
    return str(path).startswith(("/dev/std", "/dev/fd/")) or (path.exists() and not path.is_file())

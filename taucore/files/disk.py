"""Reading text as people save it, and writing it so that no file is ever half written."""

import codecs
import contextlib
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from taucore.errors import InputError, InputTypeError, StorageError, brief

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def as_path(path: Any) -> Path:
    """A file name, with ~ expanded."""
    if not isinstance(path, str | os.PathLike) or not os.fspath(path) or "\0" in os.fspath(path):
        raise InputTypeError(f"expected the name of a file, not {brief(path)}")
    return Path(os.path.expanduser(path))


@contextlib.contextmanager
def reporting(action: str, path: Path | str) -> Iterator[None]:
    """Turn the system's errors into StorageError."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise StorageError(f"cannot {action} {path}: {error.strerror or error}") from None


def decode(data: bytes, name: str) -> str:
    """Text in UTF-8, UTF-16 or UTF-32, or else in a legacy code page, with every line ending in a newline.

    Digits and separators are the same in all code pages, so which one is assumed affects only titles and comments.
    """
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding is None and data.count(0) > len(data) // 4:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = "\0" if encoding else data.decode("cp1252", errors="replace")
    if "\0" in text or data.startswith(b"PK\x03\x04"):
        raise InputError(f"{name} is not a text file. From a spreadsheet, save it as CSV")
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def read_text(path: Path) -> str:
    """The text of a file, by `decode`."""
    with reporting("read", path):
        data = path.read_bytes()
    return decode(data, str(path))


def _is_device(path: Path) -> bool:
    return path.exists() and not path.is_file() and not path.is_dir()


def _scratch(target: Path) -> Path:
    return target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.tmp")


def check_writable(path: Path) -> None:
    """Raise now the error that `write_atomically` would raise after the work."""
    with reporting("write", path):
        if path.is_dir():
            raise OSError("it is a folder")
        if path.exists() and not os.access(path, os.W_OK):
            raise OSError("it is read-only")
        if not _is_device(path):
            scratch = _scratch(Path(os.path.realpath(path)))
            scratch.touch(exist_ok=False)
            scratch.unlink()


def write_atomically(path: Path, lines: Iterable[str | bytes]) -> None:
    """Write bytes or UTF-8 beside the file and then rename, so that an old file stays whole until the new one is."""
    check_writable(path)
    chunks = (line.encode() if isinstance(line, str) else line for line in lines)
    with reporting("write", path):
        if _is_device(path):
            with path.open("wb") as device:
                device.writelines(chunks)
            return
        target = Path(os.path.realpath(path))
        scratch = _scratch(target)
        try:
            with scratch.open("xb") as file:
                file.writelines(chunks)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, scratch)
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)

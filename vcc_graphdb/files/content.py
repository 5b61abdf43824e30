"""From a path to bytes: opening, unpacking, and turning any text into UTF-8."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import sys
import zlib
from collections.abc import Callable
from pathlib import Path

from vcc_graphdb.errors import InputError
from vcc_graphdb.files.limits import most_unpacked
from vcc_graphdb.support.text import decode
from vcc_graphdb.support.wording import in_bytes

STANDARD_INPUT = Path("-")

_PACKINGS: dict[bytes, Callable[[io.BytesIO], io.BufferedIOBase]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY&SY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_BLOCK_BYTES = 1 << 20
_XML_ENCODING = re.compile(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"'](?!utf)([\w.-]+)", re.IGNORECASE)
_END_OF_FILE_MARK = b"\x1a"


def display_name(path: Path) -> str:
    """What messages call the file."""
    return "standard input" if path == STANDARD_INPUT else str(path)


def read_bytes(path: Path) -> bytes:
    """The whole file, unpacked if it is compressed."""
    data, name = _stored_bytes(path), display_name(path)
    for signature, unpack in _PACKINGS.items():
        if re.match(signature, data):
            try:
                return _bounded(unpack(io.BytesIO(data)), most_unpacked(len(data)), name)
            except (EOFError, OSError, ValueError, zlib.error, lzma.LZMAError) as error:
                raise InputError(f"{name} is damaged or cut short ({error}). Get a new copy.") from None
    return data


def as_utf8(data: bytes, name: str, encoding: str | None) -> tuple[bytes, str]:
    """The text in UTF-8 without byte-order marks, and the encoding that it had."""
    unmarked = data.removeprefix(codecs.BOM_UTF8)
    if encoding is None and unmarked.isascii() and b"\0" not in data:
        return unmarked.removesuffix(_END_OF_FILE_MARK), "utf-8"
    if encoding is None and (declared := _XML_ENCODING.match(data)):
        encoding = declared[1].decode()
    text, encoding = decode(data, name, encoding, cure="Name its code page with --encoding.")
    # Files that were joined end to end have marks in the middle too.
    return text.replace("\ufeff", "").encode().removesuffix(_END_OF_FILE_MARK), encoding


def _stored_bytes(path: Path) -> bytes:
    if path == STANDARD_INPUT:
        if sys.stdin is None or sys.stdin.isatty():
            raise InputError("Nothing is piped to standard input. Pipe a file in, or give its path.")
        return sys.stdin.buffer.read()
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give the path of one graph file.")
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from None


def _bounded(stream: io.BufferedIOBase, most: int, name: str) -> bytes:
    unpacked = io.BytesIO()
    while block := stream.read(_BLOCK_BYTES):
        unpacked.write(block)
        if unpacked.tell() > most:
            raise InputError(
                f"{name} unpacks to more than {in_bytes(most)}, the limit for a file of its size. "
                "If you trust it, unpack it first."
            )
    return unpacked.getvalue()

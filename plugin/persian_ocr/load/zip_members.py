"""The directory and the members of a ZIP file.

zipfile gives up on a whole archive for one misencoded name, and it unpacks bzip2 and LZMA with no
bound on the result. So it only parses the directory, and members are unpacked here.
"""

import bz2
import lzma
import struct
import zlib
from contextlib import suppress
from typing import IO, Any
from zipfile import ZIP_BZIP2, ZIP_DEFLATED, ZIP_LZMA, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

DAMAGE = (
    *(BadZipFile, zlib.error, lzma.LZMAError, struct.error),
    *(EOFError, RuntimeError, OSError, ValueError, OverflowError),
)
_LOCKED, _UTF8_NAMES = 0x1, 0x800  # a member's flags
_ENTRY = struct.Struct("<4s4xH18x3H12x")  # in the directory: its mark, its flags, three lengths
_HEADER = struct.Struct("<4s22x2H")  # before a member's data: its mark, two lengths
_CHUNK = 2**16  # packed bytes that are read at once


class _Unflagged:
    """A view of a ZIP file with every name's UTF-8 flag cleared, so that zipfile accepts any bytes."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self.seek, self.tell = file, file.seek, file.tell

    def read(self, size: int = -1) -> bytes:
        data, at = bytearray(self._file.read(size)), 0
        while data.startswith(b"PK\1\2", at) and at + _ENTRY.size <= len(data):
            _, flags, *lengths = _ENTRY.unpack_from(data, at)
            struct.pack_into("<H", data, at + 8, flags & ~_UTF8_NAMES)
            at += _ENTRY.size + sum(lengths)
        return bytes(data)


def _name(member: ZipInfo, encoding: str) -> str:
    """The member's name. It is tried as UTF-8 first, which macOS and others write without the flag."""
    name = member.filename
    if not member.flag_bits & _UTF8_NAMES:
        with suppress(UnicodeError):
            name = (stored := name.encode("cp437")).decode(encoding)
            name = stored.decode()
    return name.replace("\\", "/")


def directory(file: IO[bytes]) -> list[tuple[str, ZipInfo]]:
    """Each member, with its name."""
    try:
        return [(_name(member, "cp437"), member) for member in ZipFile(file).infolist()]
    except (
        UnicodeDecodeError
    ):  # some programs flag the names of Persian and Arabic Windows as UTF-8
        unflagged: Any = _Unflagged(file)
        return [(_name(member, "cp1256"), member) for member in ZipFile(unflagged).infolist()]


def _decompressor(file: IO[bytes], member: ZipInfo) -> Any:
    if member.compress_type == ZIP_DEFLATED:
        return zlib.decompressobj(-zlib.MAX_WBITS)
    if member.compress_type == ZIP_BZIP2:
        return bz2.BZ2Decompressor()
    if member.compress_type != ZIP_LZMA:
        raise BadZipFile(f"compression method {member.compress_type} is not read")
    settings, window = struct.unpack("<4xBI", file.read(9))
    window = max(min(window, member.file_size), 4096)  # all of it is allocated at once
    bits = {"lc": settings % 9, "lp": settings // 9 % 5, "pb": settings // 45}
    return lzma.LZMADecompressor(
        lzma.FORMAT_RAW, filters=[{"id": lzma.FILTER_LZMA1, "dict_size": window} | bits]
    )


def unpack(file: IO[bytes], member: ZipInfo, most: int) -> bytes:
    """The member's first `most` bytes, and never more than its declared size.

    A whole one is checksummed.
    """
    if member.flag_bits & _LOCKED:
        raise BadZipFile("it needs a password")
    file.seek(member.header_offset)
    mark, *lengths = _HEADER.unpack(file.read(_HEADER.size))
    if mark != b"PK\3\4":
        raise BadZipFile("a file's header is missing")
    end = file.seek(sum(lengths), 1) + member.compress_size
    wanted = min(most, member.file_size)
    if member.compress_type == ZIP_STORED:
        data = file.read(wanted)
    else:
        decompressor, parts, room = _decompressor(file, member), [], wanted
        while room and (chunk := file.read(max(min(_CHUNK, end - file.tell()), 0))):
            parts.append(decompressor.decompress(chunk, room))
            room -= len(parts[-1])
        data = b"".join(parts)
    if len(data) < wanted or (wanted == member.file_size and zlib.crc32(data) != member.CRC):
        raise BadZipFile("its content does not match its checksum")
    return data

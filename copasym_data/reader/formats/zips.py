"""The members of a zip, none of them unpacked beyond the size that it states."""

import bz2
import copy
import io
import zipfile
from collections.abc import Mapping

from copasym_data.reader.limits import Budget

# `zipfile` bounds the output of deflate alone. This much LZMA unpacks to 30 MB at most.
_PIECE = 4096


def read_members(archive: zipfile.ZipFile, names: list[str], budget: Budget) -> dict[str, bytes]:
    """The content of those members, whose stated sizes are judged first."""
    members = {name: archive.getinfo(name) for name in names}
    budget.add_bytes(sum(member.file_size for member in members.values()))
    return {name: _read(archive, member) for name, member in members.items()}


def _read(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    if member.compress_type == zipfile.ZIP_BZIP2:
        return _read_bzip2(archive, member)
    piece = 2**20 if member.compress_type == zipfile.ZIP_DEFLATED else _PIECE
    with archive.open(member) as stream:
        # A member that runs on past its size fails its checksum there.
        return b"".join(iter(lambda: stream.read(piece), b""))


def _read_bzip2(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """A few bytes of bzip2 make gigabytes, so they are taken as stored and unpacked here."""
    packed = copy.copy(member)
    packed.compress_type, packed.file_size = zipfile.ZIP_STORED, member.compress_size
    # That is of the unpacked bytes, for which bzip2 has a checksum of its own.
    del packed.CRC
    with archive.open(packed) as stream, bz2.open(stream) as unpacked:
        content = unpacked.read(member.file_size + 1)
    if len(content) != member.file_size:
        raise zipfile.BadZipFile(f"{member.filename} is not of its stated size.")
    return content


def plain_zip(members: Mapping[str, bytes]) -> bytes:
    """A zip of just these bytes, which another library cannot read otherwise than was measured."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()

"""Writes what `numpy.savez` does, in a tenth of its time, which is as long as a small fit takes.

An npz file is a zip archive, without compression, of one npy file for each array.
"""

import struct
import zlib
from collections.abc import Mapping
from typing import Any

from numpy.typing import NDArray

_ZIP_VERSION = 20
_NAMES_IN_UTF8 = 0x800
_FIRST_OF_JANUARY_1980 = 0x21


def npz_of(arrays: Mapping[str, NDArray[Any]]) -> bytes:
    """The arrays must hold numbers, and come to under 4 GB."""
    files = bytearray()
    directory = bytearray()
    for name, array in arrays.items():
        path = f"{name}.npy".encode()
        content = _npy_of(array)
        # Both of a file's headers give its flags, method, time, date, checksum, two sizes and name's length.
        about = struct.pack(
            "<5H3I2H", _ZIP_VERSION, _NAMES_IN_UTF8, 0, 0, _FIRST_OF_JANUARY_1980,
            zlib.crc32(content), len(content), len(content), len(path), 0,
        )  # fmt: skip
        directory += struct.pack("<4sH26s10xI", b"PK\1\2", _ZIP_VERSION, about, len(files)) + path
        files += b"PK\3\4" + about + path + content
    end = struct.pack("<4s4x2H2I2x", b"PK\5\6", len(arrays), len(arrays), len(directory), len(files))
    return bytes(files + directory + end)


def _npy_of(array: NDArray[Any]) -> bytes:
    # The order is kept, as a product of arrays can differ with it in the last digit.
    header = {"descr": array.dtype.str, "fortran_order": array.flags.fnc, "shape": array.shape}
    text = f"{header}\n".encode()
    return b"\x93NUMPY\1\0" + struct.pack("<H", len(text)) + text + array.tobytes("A")

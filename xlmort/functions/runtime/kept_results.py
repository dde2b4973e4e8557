"""The results of simulations, kept on disk under a hash of everything that they follow from.

No input is kept but the paths of files, and no result that is about one life. The rest may still name a group
of members, so each is enciphered with the hash of its inputs: only someone who has those can read it.
"""

import base64
import hashlib
import hmac
import json
import os
import pickle
import sys
import time
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

from xlmort.core.errors import XlmortError
from xlmort.functions.runtime import journal
from xlmort.functions.runtime.cells import Caller, Labelled, as_block
from xlmort.functions.runtime.registry import BROADCAST, LOADED_AT, Function
from xlmort.sources.formats.files import FileVersion
from xlmort.sources.storage import user_library
from xlmort.sources.storage.cache_folder import CacheFolder
from xlmort.sources.storage.settings import home, is_off, is_strict
from xlmort.sources.warning import warn

SIZE_CAP = 50_000_000
# A larger table is as quick to make as to read.
_MOST_CELLS = 100_000
# A figure for fewer lives than this says too much about each of them.
_FEWEST_LIVES_IN_A_GROUP = 5
_SALT_BYTES = 16
_SIGNATURE_BYTES = 32

_PACKAGE = Path(__file__).resolve().parents[2]

_group_sizes: ContextVar[list[int] | None] = ContextVar("group_sizes", default=None)


class ResultsFolder(CacheFolder):
    """KEY.json holds the function's name, the files that it read, and the sealed result."""

    def read(self, key: str) -> dict[str, Any] | None:
        try:
            return dict(json.loads(self._read(f"{key}.json")))
        except Exception:  # damage can raise almost anything
            return None

    def write(self, key: str, entry: dict[str, Any]) -> None:
        self._write(f"{key}.json", json.dumps(entry).encode())


def results_folder() -> ResultsFolder:
    return _folder_at(home() / "simulations")


@cache
def _folder_at(path: Path) -> ResultsFolder:
    return ResultsFolder(path, SIZE_CAP)


def kept_or_calculated(
    function: Function, arguments: Sequence[object], caller: Caller, calculate: Callable[[], Any]
) -> Any:
    """Either way, the same warnings are given and the same uses noted."""
    surroundings = _surroundings()
    inputs = surroundings and _hash_of(function.name, list(arguments), caller.date_1904, surroundings)
    if not inputs:
        return calculate()
    # A path may start from the workbook's folder. A formula that reads no file is the same anywhere.
    inputs_here = _hash_of(inputs, str(caller.folder))
    for each in (inputs, inputs_here):
        if kept := _recall(each):
            return _replayed(*kept)
    sizes = [_FEWEST_LIVES_IN_A_GROUP]
    token = _group_sizes.set(sizes)
    try:
        with journal.recording() as used:
            result = calculate()
    finally:
        _group_sizes.reset(token)
        for text in used.warnings:
            warn(text)
    is_about_a_life = min(sizes) < _FEWEST_LIVES_IN_A_GROUP or _is_about_a_life(function, arguments, result)
    if not is_about_a_life and _surroundings() == surroundings:
        _keep(inputs_here if used.files else inputs, function, result, used)
    return result


def note_smallest_group(lives: Callable[[], int]) -> None:
    """Whatever picks out members for figures of their own says how few. They are counted only if need be."""
    if (sizes := _group_sizes.get()) is not None:
        sizes.append(lives())


def _surroundings() -> bytes:
    """The hash of all that gives a name its meaning, or nothing if results are not to be kept.

    A handle needs no place here, as it ends in the hash of what it stands for.
    """
    if is_off("XLMORT_KEEP_RESULTS") or not _installation():
        return b""
    try:
        library = repr(sorted(user_library.contents().items()))
    except XlmortError:  # If the formula needs the library, it will say what is wrong.
        return b""
    return _hash_of(_installation(), library, is_strict())


@cache
def _installation() -> bytes:
    """Changes with any of xlmort's code or data, and so covers every version of the calculations."""
    from importlib.metadata import version

    files = []
    for folder, folders, names in os.walk(_PACKAGE):
        folders[:] = sorted(set(folders) - {"__pycache__"})
        for name in sorted(names):
            status = Path(folder, name).stat()
            if LOADED_AT < status.st_mtime_ns <= time.time_ns():
                return b""  # It has been upgraded, and this process may be running either version.
            files.append((name, status.st_size, status.st_mtime_ns))
    return _hash_of(files, sys.version, np.__version__, version("scipy"), version("pymort"))


def _hash_of(*values: object) -> bytes:
    """Nothing, for values that cannot be written down. The pickle is only hashed: it is never read."""
    digest = hashlib.sha256()
    pickler = pickle.Pickler(SimpleNamespace(write=digest.update), protocol=4)
    pickler.fast = True  # so that equal texts give the same bytes, whether or not they are one object
    try:
        pickler.dump(values)
    except Exception:
        return b""
    return digest.digest()


def _is_about_a_life(function: Function, arguments: Sequence[object], result: Any) -> bool:
    """For a function of ages. Different whole ages, with no amounts, are specimens and not members."""
    given = {parameter.name: value for parameter, value in zip(function.parameters, arguments, strict=False)}
    if "age" not in given or "members" in given:
        return False
    ages = np.ravel(as_block(given["age"])).tolist()
    amounts = set(np.ravel(as_block(given.get("amount"))).tolist())
    are_whole = all(type(age) is float and age.is_integer() for age in ages)
    if are_whole and len(set(ages)) == len(ages) and amounts <= {None, 1.0}:
        return False
    is_by_age = isinstance(result, Labelled) and any(str(each).startswith("Age") for each in result.headings)
    return function.mode == BROADCAST or is_by_age or len(ages) < _FEWEST_LIVES_IN_A_GROUP


def _keep(inputs: bytes, function: Function, result: Any, used: journal.Journal) -> None:
    files = list(used.files.values())
    try:
        if _cells_in(result) > _MOST_CELLS or [FileVersion.of(each.path) for each in files] != files:
            return
        content = {
            "result": _plain(result),
            "warnings": used.warnings,
            "uses": [(name, status, used.facts[name]) for name, status in used.used.items()],
            "models": [*used.fitted, *used.reused],
        }
        text = json.dumps(content, default=np.generic.item)
    except (XlmortError, TypeError):  # A file has gone, or a cell holds an error.
        return
    entry = {
        "function": function.name,
        "files": [str(each.path) for each in files],
        "sealed": base64.b64encode(_sealed(text.encode(), _secret(inputs, files))).decode(),
    }
    results_folder().write(_key(inputs), entry)


def _recall(inputs: bytes) -> tuple[dict[str, Any], list[FileVersion]] | None:
    entry = results_folder().read(_key(inputs))
    if entry is None:
        return None
    try:
        files = [FileVersion.of(Path(each)) for each in entry["files"]]
        text = _unsealed(base64.b64decode(entry["sealed"]), _secret(inputs, files))
    except (XlmortError, KeyError, TypeError, ValueError):  # A file has gone, or the entry is damaged.
        return None
    if text is None:
        return None
    results_folder().touch(_key(inputs))
    return json.loads(text), files


def _replayed(content: dict[str, Any], files: list[FileVersion]) -> Any:
    for version in files:
        journal.note_file(version)
    for name, status, facts in content["uses"]:
        journal.note_use(name, status, tuple(map(tuple, facts)))
    for handle in content["models"]:
        journal.note_model(handle, fitted=False)
    for text in content["warnings"]:
        warn(text)
    return _from_plain(content["result"])


def _cells_in(result: Any) -> int:
    return len(result.headings) * len(result.rows) if isinstance(result, Labelled) else np.size(result)


def _plain(result: Any) -> Any:
    if isinstance(result, Labelled):
        return {"headings": list(result.headings), "rows": _plain(result.rows)}
    if isinstance(result, np.ndarray):
        return {"array": result.tolist(), "type": result.dtype.name}
    return result


def _from_plain(plain: Any) -> Any:
    if not isinstance(plain, dict):
        return plain
    if "array" in plain:
        return np.array(plain["array"], dtype=plain["type"])
    return Labelled(plain["headings"], _from_plain(plain["rows"]))


def _key(inputs: bytes) -> str:
    """A file's name must not give away the hash that opens it."""
    return _hash_of("name", inputs).hex()[:12]


def _secret(inputs: bytes, files: list[FileVersion]) -> bytes:
    return _hash_of("secret", inputs, [each.sha256 for each in files])


def _sealed(text: bytes, secret: bytes) -> bytes:
    salt = os.urandom(_SALT_BYTES)
    body = salt + _masked(text, secret + salt)
    return hmac.digest(secret, body, "sha256") + body


def _unsealed(sealed: bytes, secret: bytes) -> bytes | None:
    """None if it is damaged, or was sealed for other inputs or other contents of their files."""
    signature, body = sealed[:_SIGNATURE_BYTES], sealed[_SIGNATURE_BYTES:]
    if signature != hmac.digest(secret, body, "sha256"):
        return None
    return _masked(body[_SALT_BYTES:], secret + body[:_SALT_BYTES])


def _masked(text: bytes, key: bytes) -> bytes:
    """SHAKE-256 as a stream cipher. Masking twice gives the text back."""
    mask = hashlib.shake_256(key).digest(len(text))
    return (int.from_bytes(text) ^ int.from_bytes(mask)).to_bytes(len(text))

"""The disk cache: KEY.json holds a recipe, and KEY.npz the result of one that is slow to make.

Files are checked when they are read, and every failure is a miss.
"""

import io
import json
from pathlib import Path
from typing import Any

import numpy as np

from xlmort.functions.handles.stored.recipe import Recipe
from xlmort.sources.storage.cache_folder import CacheFolder
from xlmort.sources.storage.npz import npz_of

FORMAT_VERSION = 1
# Raise this whenever a change alters what a stored recipe gives: older results are then rebuilt.
CALCULATION_VERSION = 2

SIZE_CAP = 500_000_000


class DiskCache(CacheFolder):
    def __init__(self, folder: Path, size_cap: int = SIZE_CAP) -> None:
        super().__init__(folder, size_cap)

    def read_recipe(self, key: str) -> Recipe | None:
        try:
            saved = json.loads(self._read(f"{key}.json"))
            recipe = Recipe.from_json(saved)
            return recipe if saved["format"] == FORMAT_VERSION and recipe.key == key else None
        except Exception:  # damage can raise almost anything
            return None

    def read_result(self, key: str) -> dict[str, Any] | None:
        try:
            content = io.BytesIO(self._read(f"{key}.npz"))
            with np.load(content, allow_pickle=False) as archive:
                if archive.zip.testzip() is not None:
                    return None
                arrays = {name: archive[name] for name in archive.files}
            header = json.loads(arrays.pop("header").tobytes())
            is_current = header["stamp"] == [FORMAT_VERSION, CALCULATION_VERSION, key, sorted(arrays)]
            return header["values"] | arrays if is_current else None
        except Exception:
            return None

    def write_recipe(self, recipe: Recipe) -> None:
        self._write(f"{recipe.key}.json", recipe.json_text(format=FORMAT_VERSION).encode())

    def write_result(self, key: str, result: dict[str, Any]) -> None:
        arrays = {name: value for name, value in result.items() if isinstance(value, np.ndarray)}
        header = {
            "stamp": [FORMAT_VERSION, CALCULATION_VERSION, key, sorted(arrays)],
            "values": {name: value for name, value in result.items() if name not in arrays},
        }
        header_bytes = np.frombuffer(json.dumps(header).encode(), dtype=np.uint8)
        self._write(f"{key}.npz", npz_of({"header": header_bytes, **arrays}))

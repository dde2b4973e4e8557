"""The process that Excel starts: python -m xlmort.hosts.excel.serve CLSID"""

import os
import sys
from pathlib import Path


def prepare() -> None:
    # Excel's current folder is often a workbook's. Staying in it would keep it locked.
    os.chdir(Path.home())
    prefix = Path(sys.base_prefix)
    if (prefix / "conda-meta").is_dir():
        # What `conda activate` would do, without which numpy does not find its DLLs.
        folders = (prefix, prefix / "Library" / "mingw-w64" / "bin", prefix / "Library" / "bin")
        os.environ["PATH"] = os.pathsep.join([*map(str, folders), os.environ.get("PATH", "")])


if __name__ == "__main__":
    prepare()
    import xlwings

    xlwings.serve(sys.argv[1])

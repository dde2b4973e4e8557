"""Runs xlmort beside its peers, checks that the answers agree, and prints the ratios.

    python tests/benchmarks/compare.py [GROUP...]

A peer that is not installed is reported and skipped. The exit code is 1 only if answers disagree.
"""

import importlib
import os
import sys
import tempfile
from pathlib import Path

GROUPS = ("annuities", "fits", "studies", "capital", "spreadsheets", "processes", "excel_calls")

if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).parents[1]))
    # One thread for everybody: on small matrices, more only add noise.
    os.environ["OPENBLAS_NUM_THREADS"] = os.environ["XLMORT_CORES"] = "1"
    os.environ["XLMORT_KEEP_RESULTS"] = "0"
    with tempfile.TemporaryDirectory() as home:
        os.environ["XLMORT_HOME"] = os.environ["XLMORT_LIBRARY"] = home
        print("| Work | Against | xlmort | Peer | Ratio | Target | Met |\n|---|---|---|---|---|---|---|")
        for group in sys.argv[1:] or GROUPS:
            for row in importlib.import_module(f"benchmarks.{group}").rows():
                print(f"| {' | '.join(row)} |", flush=True)

"""Runs in LibreOffice's Python. Stops a calculation in two ways, lets a third end, and prints the cells."""

import json
import os
import subprocess
import sys
import threading
import time
from pathlib import Path

from calc_connection import connected


def xdotool(*words):
    return subprocess.run(["xdotool", *map(str, words)], capture_output=True, text=True, check=False).stdout


def stop_window(is_wanted):
    """Waits until it is there, or until it has gone."""
    while bool(found := xdotool("search", "--onlyvisible", "--name", "xlmort is calc").strip()) != is_wanted:
        time.sleep(0.1)
    return found


def click_stop():
    window = stop_window(True)
    size = dict(line.split("=") for line in xdotool("getwindowgeometry", "--shell", window).split())
    xdotool("mousemove", "--window", window, int(size["WIDTH"]) - 40, int(size["HEIGHT"]) - 28, "click", 1)


def press_escape():
    xdotool("windowfocus", "--sync", stop_window(True), "key", "Escape")


def calculate_once(document, cell, text):
    document.enableAutomaticCalculation(False)
    cell.String = text
    document.calculateAll()
    document.enableAutomaticCalculation(True)


def reason_for(sheet, address):
    cell = sheet.getCellRangeByName("C1")
    cell.Formula = f"=org.xlmort.Functions.mortWhy({address})"
    reason = cell.String
    cell.Formula = ""
    return reason


if __name__ == "__main__":
    given = json.load(sys.stdin)
    context = connected(sys.argv[1])
    desktop = context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)
    document = desktop.loadComponentFromURL("private:factory/scalc", "_blank", 0, ())
    sheet = document.Sheets.getByIndex(0)
    cells = sheet.getCellRangeByPosition(0, 0, 0, len(given["formulas"]) - 1)
    options = sheet.getCellRangeByName("B1")
    options.String = "scenarios=none"
    cells.setFormulaArray([[formula] for formula in given["formulas"]])
    steps = []
    for scenarios, user in ((100_000, click_stop), (100_000, press_escape), (given["scenarios"], None)):
        threading.Thread(target=user, daemon=True).start()
        calculate_once(document, options, f"scenarios={scenarios}")
        stop_window(False)
        values = [
            sheet.getCellByPosition(0, row).String if value is None else value
            for row, (value,) in enumerate(cells.getDataArray())
        ]
        kept = list(Path(os.environ["XLMORT_HOME"]).glob("simulations/*.json"))
        reasons = [reason_for(sheet, f"A{row}") for row in (1, 2, 3)]
        steps.append({"values": values, "reasons": reasons, "kept": len(kept)})
    print(json.dumps(steps), flush=True)
    os._exit(0)  # the bridge to LibreOffice can crash while Python is closing down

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


def stop_window():
    return xdotool("search", "--onlyvisible", "--name", "xlmort is calculating").strip()


def click_stop(window):
    size = dict(line.split("=") for line in xdotool("getwindowgeometry", "--shell", window).split())
    if size:
        across = int(size["WIDTH"]) - 40
        down = int(size["HEIGHT"]) - 28
        xdotool("windowraise", window, "mousemove", "--window", window, across, down, "click", 1)


def press_escape(window):
    xdotool("windowfocus", window, "key", "Escape")


def stop_once(action):
    """Acts until the first window closes, as a window is on the screen a moment before its button is."""
    while not stop_window():
        time.sleep(0.1)
    while window := stop_window():
        action(window)
        time.sleep(0.1)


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
    for scenarios, action in ((100_000, click_stop), (100_000, press_escape), (given["scenarios"], None)):
        user = threading.Thread(target=stop_once if action else None, args=(action,))
        user.start()
        calculate_once(document, options, f"scenarios={scenarios}")
        user.join()
        values = [
            sheet.getCellByPosition(0, row).String if value is None else value
            for row, (value,) in enumerate(cells.getDataArray())
        ]
        kept = list(Path(os.environ["XLMORT_HOME"]).glob("simulations/*.json"))
        reasons = [reason_for(sheet, f"A{row}") for row in (1, 2, 3)]
        steps.append({"values": values, "reasons": reasons, "kept": len(kept)})
    print(json.dumps(steps), flush=True)
    os._exit(0)  # the bridge to LibreOffice can crash while Python is closing down

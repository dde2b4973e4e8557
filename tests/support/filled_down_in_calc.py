"""Runs in LibreOffice's Python. Types some rows, then changes cells, and prints the values at each step."""

import json
import os
import sys
import time

from calc_connection import connected

if __name__ == "__main__":
    context = connected(sys.argv[1])
    desktop = context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)
    document = desktop.loadComponentFromURL("private:factory/scalc", "_blank", 0, ())
    document.enableAutomaticCalculation(False)
    sheet = document.Sheets.getByIndex(0)
    rows, changes = json.load(sys.stdin)
    cells = sheet.getCellRangeByPosition(0, 0, len(rows[0]) - 1, len(rows) - 1)
    cells.setFormulaArray(rows)
    document.calculateAll()
    document.enableAutomaticCalculation(True)
    values = [cells.getDataArray()]
    for address, entry, pause in changes:
        time.sleep(pause)
        sheet.getCellRangeByName(address).setFormula(entry)
        values.append(cells.getDataArray())
    print(json.dumps(values), flush=True)
    os._exit(0)  # the bridge to LibreOffice can crash while Python is closing down

"""A small window with a progress bar and a Stop button, in a process of its own.

A dialog of Calc's would work only if Calc took events in the middle of a formula, when a document could then
be edited, saved or closed. The process is separate because Tk needs a main thread, and may fail to load.
"""

import contextlib
import json
import os
import subprocess
import sys
import threading

from xlmort.core.runs import Progress

TITLE = "xlmort is calculating"
_PRESSED = b"stop"
_MILLISECONDS_BETWEEN_DRAWINGS = 100


class StopWindow:
    """It is told what to show in lines of JSON, and says one word if the user stops the calculation."""

    def __init__(self) -> None:
        self.was_pressed = False
        self.failed = False
        self._shown = b""
        self._process: subprocess.Popen[bytes] | None = None
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-E", "-P", "-m", __name__],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError:
            self.failed = True
        else:
            threading.Thread(target=self._listen, daemon=True).start()

    def show(self, function: str, progress: Progress | None) -> None:
        news = [f"{function}: {progress}", progress.percent] if progress else [function, 0]
        line = json.dumps(news).encode() + b"\n"
        if self._process and self._process.stdin and line != self._shown:
            self._shown = line
            with contextlib.suppress(OSError):  # The calculation goes on without its window.
                self._process.stdin.write(line)

    def close(self) -> None:
        if self._process and self._process.stdin:
            self._process.stdin.close()
            self._process.kill()
            self._process.wait()

    def _listen(self) -> None:
        assert self._process and self._process.stdout
        with self._process.stdout as said:
            self.was_pressed = any(line.strip() == _PRESSED for line in said)
        self.failed = not self.was_pressed


class _Window:
    def __init__(self) -> None:
        import tkinter
        from tkinter import ttk

        self._news = ["", 0]
        self._is_stopping = False
        self._root = tkinter.Tk(className="xlmort")
        self._root.withdraw()
        self._root.title(TITLE)
        self._root.resizable(False, False)
        self._root.attributes("-topmost", True)
        self._root.protocol("WM_DELETE_WINDOW", self._stop)
        self._root.bind("<Escape>", lambda event: self._stop())
        frame = ttk.Frame(self._root, padding=16)
        self._label = ttk.Label(frame, width=52)
        self._bar = ttk.Progressbar(frame)
        self._button = ttk.Button(frame, text="Stop", command=self._stop)
        frame.pack()
        self._label.pack()
        self._bar.pack(fill="x", pady=12)
        self._button.pack(anchor="e")

    def run(self) -> None:
        threading.Thread(target=self._listen, daemon=True).start()
        self._draw()
        self._root.eval("tk::PlaceWindow . center")
        self._root.mainloop()

    def _listen(self) -> None:
        for line in sys.stdin.buffer:
            self._news = json.loads(line)
        # The calculation's process has ended, and the window must not outlive it.
        os._exit(0)

    def _draw(self) -> None:
        text, percent = self._news
        self._label["text"] = "Stopping..." if self._is_stopping else text
        self._bar["value"] = percent
        self._root.after(_MILLISECONDS_BETWEEN_DRAWINGS, self._draw)

    def _stop(self) -> None:
        if not self._is_stopping:
            self._is_stopping = True
            self._button["state"] = "disabled"
            print(_PRESSED.decode(), flush=True)


if __name__ == "__main__":
    _Window().run()

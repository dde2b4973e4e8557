"""Runs inside LibreOffice's own Python, so it uses only the standard library, UNO and relative imports.

It sends each call as a line of JSON to a child process in xlmort's environment. Before it answers, the
child may ask about the document, and reading a cell may start another call: so both ends are re-entrant.
"""

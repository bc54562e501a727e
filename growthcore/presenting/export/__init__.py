"""Chapters as console text, HTML, a workbook and a script; and the saved project."""

"""A formula that a program wrote and no spreadsheet has calculated. It is neither blank nor 0."""

UNCALCULATED = "(formula with no value)"
"""What a grid holds for one."""
RECALCULATE = "open the workbook, recalculate it (Ctrl+Shift+F9 in LibreOffice) and save it"
NO_VALUE = f"a formula has no calculated value; {RECALCULATE}"

"""The chapters of the yearly report. Each is one table, for the PDF and the workbook alike."""

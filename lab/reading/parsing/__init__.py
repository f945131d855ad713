"""What one piece of text says. This is no stage: it knows no file, row or column.

In:  the text of a cell, such as `May 18-19, 2025`, `1.250,5` or `<5 J`.
Out: a date, a duration, a number or flags, or an `InputError`.

The early stages ask only whether a cell looks like a date or a value. The `cells` stage reads it,
with the `Calendar` and the `Notation` that its whole file settles.
"""

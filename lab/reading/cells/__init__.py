"""Stage 3: give a table's text its meaning.

In:  a `RoleTable`, with the user's `Profile`.
Out: an `Interpreted` table: a column of samples, a column of measurements, warnings, and a
     `RowFilter` that holds the reason for every row that is not a result.

Start at `interpreter.interpret`.
"""

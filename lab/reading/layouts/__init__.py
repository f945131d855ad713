"""Stage 2: find the table in a sheet, however it is laid out.

In:  a `Grid`.
Out: a `RoleTable`, with a row for each result and a column for each role, such as site, date,
     analyte and value. Its cells are still text.

Start at `detection.detect`. It tries `long`, `wide` and `crosstab` in turn, and then their
looser forms. Then `titles` adds what the lines above the rows say, and `linking` adds the details
from a list of samples.
"""

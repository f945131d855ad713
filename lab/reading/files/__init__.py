"""Stage 1: open a file, whatever it was saved as.

In:  an `Upload`, which is a name and some bytes.
Out: a `Grid` for each sheet, which is its cells as tidy text under their own row numbers.

Start at `containers.unpack`. It tells the kind of file, and calls `delimited`, `markup` or
`workbooks`. That reads an ods itself. For Excel's formats it takes the values from calamine, and
the rest from a `survey` by `xlsx`, `xlsb` or `xls`. `sheets` makes the grids of them all.
"""

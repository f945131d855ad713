"""Reading the files that labs send, in four stages.

    bytes ──files──▶ grids ──layouts──▶ tables ──cells──▶ meanings ──results──▶ a `Reading`

Each stage is a folder, and imports only from the stages before it. Then `count` goes back to
the grids, and checks that each of their figures has ended somewhere.

These modules put the stages to use:

    reader         `lab.read` and `lab.preview`, for lab files and pandas frames
    sheets         the reader's first half: which sheets hold tables, and why others are skipped
    flat_frames    the reader's short cut for the table that `lab.to_frame` makes
    plain_lists    `lab.read_table`, for lists such as accounts and volumes, with the help of
                   `list_headers` and `list_totals`
    manual_entry   `lab.enter`, for one typed value

And every stage may use these:

    parsing/       what one piece of text says: a date, a number, a flag
    columns        columns that hold each distinct value once, so that it is parsed once
    request        what a reader is given
    outcome        what it gives back
    figure_count   the part of that which says where each figure went

The folders' `__init__` files import nothing, so that `import lab` does not load pandas.

A comment that starts with "Speed" marks code that is there only for speed, and gives the processor
time that it saves. Unless it says otherwise, that is in reading a long table of 200,000 rows and
33,000 samples, which takes about 1.6 s. "Certificates" are two labs' cross-tabs, which take 1.3 s.
"""

"""Stage 4: gather all the tables into records.

In:  the `Interpreted` tables of all the files that are read together.
Out: a `Result` for each row that was kept, with one `Sample` for each bottle, and the names
     that the catalogue lacks.

Start at `assembly.results_of`.
"""

"""Stage 1, for a PDF: find the tables on a lab's certificate.

In:  an `Upload` that is a PDF.
Out: a `Grid` for each page of results, with a row for each result under its line's number, and an
     account of every other figure. The later stages read these grids like any sheet.

Start at `grids.certificate_of`. `walk` goes down the pages and keeps what holds for each result.
It finds tables with `heads`, `samples_across` and `analytes_across`, and reads them with `rows`,
`wrapping`, `placing` and `entries`. `labels`, `standing`, `groups` and `asides` take in the lines
between, and `doubts` warns of the rest.
"""

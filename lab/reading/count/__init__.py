"""The net under the other stages: every figure of a sheet ends in one named place.

    figures      which cells hold a figure, going by their text alone
    marking      a sheet's figures, each open until something explains it
    tables       those that a table explains: its results, their details, its unused columns
    suspects     the columns that a table is not believed about
    labels       those that a label explains, such as `Job number: 1234`
    sheet        those steps in order, for one sheet
    totals       the count, with the place of every figure that was not read

A figure that nothing explains is *not understood*, and earns a warning. So a layout that loses
rows or columns cannot do it silently.
"""

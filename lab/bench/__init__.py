"""Bench sheets: from a bottle's readings to a result, exactly.

among_results  a sheet that comes to the reader of lab files
files          a file of sheets, worked out
sheets         finding a file's rows, and putting them in their plain forms
texts          those rows, as text
cells          that text as a `BenchRow`, or why it cannot be right
oxygen         one bottle of a BOD or CBOD
weighing       one filter or flask of solids, or of oil and grease
estimates      a sample's result from its bottles
controls       blanks, standards, duplicates and spikes
batch          all of those together
charts         the controls of one batch after another
"""

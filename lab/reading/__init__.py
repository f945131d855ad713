"""Reading the files that labs send, in stages.

    bytes ──containers──▶ grids ──layouts──▶ tables ──interpreter──▶ results

A grid is one sheet's cells as text. A table is a grid melted into one row per result, whatever
its layout. The interpreter gives that text its meaning, and parses each distinct text once.
"""

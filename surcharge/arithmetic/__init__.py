"""The arithmetic in which a tariff's own steps are written.

Text goes in, and exact figures with their wording come out. Nothing here reaches `eval`.

    measures    what a figure measures, as pint sees it
    figures     "0.21 $/lb"  →  an exact number, and its measure
    tables      bands of one figure, each with another
    syntax      "max(mean(bod) - normal, 0)"  →  a tree
    checking    a tree  →  its measure, or the mistake in its units
    working     a tree  →  its value, and the words with its figures put in
"""

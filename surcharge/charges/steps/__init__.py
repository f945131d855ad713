"""The general kind of charge: named steps of arithmetic.

charge      what a tariff file holds
checks      its names and units, when the file is read
pricing     its amounts and workings, on a bill
"""

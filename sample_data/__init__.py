"""Invented businesses, lab files and example tariffs. None of it is a real measurement."""

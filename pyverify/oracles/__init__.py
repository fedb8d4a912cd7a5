"""Textbook code that says what is true. It shares nothing with the code that it judges.

The recursions use only + - * /, so they run on any number type: exact rationals, or a solver's
symbolic reals. Functions that also compare numbers say so by taking `Ordered` ones.
"""

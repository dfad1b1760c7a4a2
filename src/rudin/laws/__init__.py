"""Theorems that hold for all N: recurrences, closed forms, and asymptotics with sharp constants.

A *law* is the collection of such theorems about one function. They are all derived from its linear
representation. The modules `of_sums`, `of_correlations` and `of_deviation` hold the public
functions.
"""

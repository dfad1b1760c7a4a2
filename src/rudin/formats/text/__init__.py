"""Finding arrays in a text.

`tokens` splits the text, `brackets` pairs its brackets, and `code` finds arrays within code.
`lines` sorts the lines into rows and prose, `tables` joins rows into tables, and `labels` removes
their headers and indices. `page` drives those steps. `arrows` finds the rules of a morphism, and
`accounting` warns about whatever no reader consumed.
"""

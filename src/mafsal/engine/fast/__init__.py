"""A solver of Mafsal's own for the OpenSees commands that Mafsal writes. Numba compiles it once.

`reading` and `assembly` turn the commands into arrays of named records. `materials`, `sections`, `members`,
`skyline` and `stepping` work on those arrays, and `solver` drives them from Python.
"""

"""The solver for the open plane: marks of like age share a sparse grid as coarse as they are wide.

`docs/solver.md` explains the method. `field.py` is the way in.
"""

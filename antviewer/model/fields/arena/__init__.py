"""The solver for an arena: finite differences, no flux through walls, exponential evaporation."""

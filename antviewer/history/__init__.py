"""A world with a past: the record of a run, keyframes, rewinding, and run files."""

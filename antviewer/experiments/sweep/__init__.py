"""A scenario over values of its keys and over seeds."""

"""Pheromone fields: the protocol that the ants use, and the solvers behind it."""

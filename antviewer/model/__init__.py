"""The rules: ants, food, pheromone fields, and the world that steps them."""

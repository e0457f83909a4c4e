"""Seeded exact points in the domain of a claim. Start with `points.Space`."""

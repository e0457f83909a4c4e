"""Figures. Start with `charts`, which draws any of them; each other file computes the numbers of a few."""

"""Straight-line programs, and their derivatives."""

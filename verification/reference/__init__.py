"""High-precision reference values, computed from the definitions alone."""

"""High-precision reference values, and verdicts."""

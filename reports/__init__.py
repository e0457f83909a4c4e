"""Results as LaTeX, figures, JSON and terminal text."""

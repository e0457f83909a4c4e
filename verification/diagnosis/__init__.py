"""What went wrong in a refuted formula, and what the right one is."""

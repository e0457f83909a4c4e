"""From a model to a stable straight-line program to source text."""

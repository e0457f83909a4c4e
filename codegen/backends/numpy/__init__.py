"""A model as a Python module that needs only numpy and scipy. Start with `printer`."""

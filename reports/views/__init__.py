"""What is shown of each result, written once for the terminal, JSON and Jupyter. Start with `sections`."""

"""From a program to source text, with one package for each language. Start with the record in `base`."""

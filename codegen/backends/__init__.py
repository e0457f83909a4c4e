"""From a program to source text. A back end is a printer and its templates."""

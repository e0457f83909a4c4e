"""Reports in LaTeX: a document, and a fragment for each section, table and figure."""

"""Generated modules of the proposed models."""

"""Ocloo (2023): harmonic mixture Gompertz, Fréchet and Burr XII."""

CITATION = (
    "Ocloo, S. K. (2023). Harmonic Extensions of Gompertz, Fréchet and Burr XII Distributions with"
    " Applications to Lifetime Data. PhD thesis, University of Mines and Technology, Tarkwa."
)

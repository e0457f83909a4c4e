"""Ogunde et al. (2024): the Harris extended Fréchet distribution."""

CITATION = (
    "Ogunde, A. A., Nuga, O. A., Oseghale, I. O., Adekola, L. O. and Adebayo, E. (2024). Harris Extended"
    " Fréchet distribution: Properties, inference, and Applications to failure and waiting time data."
    " Journal of Modern Applied Statistical Methods 24(1), article 14."
)

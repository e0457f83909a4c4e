"""Whether different parameter values give different distributions.

Three things are looked for: combinations that are all that the law depends on (the Jacobian loses rank
everywhere), discrete symmetries (it has full rank, yet a distant point gives the same law, perhaps with
another whole number), and special values at which rank is lost.
Start with `identify` in `analysis`.
"""

from lawsmith.derivations.identifiability.analysis import Identifiability, Singularity, Twins, identify

__all__ = ["Identifiability", "Singularity", "Twins", "identify"]

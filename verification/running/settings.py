"""What a run of the verifier may vary."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    seed: int = 0
    #: CPU seconds for one formula. A compound claim has this for each part, and a table for each row.
    budget: float = 60.0
    #: Whether to rerun Monte Carlo studies.
    slow: bool = False

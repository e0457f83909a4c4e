"""Straight-line programs, and their derivatives.

Start with `log_space`, which is right everywhere. `direct` is the fast form that likelihoods try first.
"""

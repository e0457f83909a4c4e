"""What a fit minimises, as a function that a search can call.

Start at `objectives.Objective`. `criteria` turns a sample into weighted `terms`, for the likelihood and six
other estimators. `links` and `predictors` (the design matrix) give the parameters, `units` standardises the
data, and `laws` probes a generated module.
"""

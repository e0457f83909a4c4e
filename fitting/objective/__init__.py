"""What a fit minimises, as a function that a search can call.

Start at `objectives.Objective`. `criteria` turns a sample into weighted `terms`, for the likelihood and
the other estimators; `moments` are matched by `quadrature`. `links` and `predictors` (the design matrix) give
the parameters, `units` standardises the data, and `laws` probes a generated module.
"""

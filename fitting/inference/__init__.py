"""From a search's ends to what is reported: estimates, errors, warnings, intervals, tests and rankings.

Start at `estimation.fit_law`, whose `summarise` makes the `results.Fit` of every plain fit and regression.
`batches` fits many samples at once, for studies and bootstraps. `bayes` makes the `Fit` of a posterior, and
`predictions` carries the uncertainty of any fit to other `quantities`.
"""

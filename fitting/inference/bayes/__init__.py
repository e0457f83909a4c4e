"""Posteriors, of the same objective that the likelihood's search minimises.

Start at `estimation.fit_posterior`. `priors` are put together by `joint`, the `sampler` draws with the help
of `mixtures` that approximate the posterior, and `convergence` judges the chains.
`flags` says what is wrong with a run, and `replicates` serves studies.
"""

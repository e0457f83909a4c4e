"""Samples, estimators, fit statistics, regression and simulation, on any generated module."""

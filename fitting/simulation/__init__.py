"""Monte Carlo studies of the estimators. Start at `studies.run_study`.

A design divides into batches (`designs`), which `workers` fit and `checkpoints` keep on disk.
"""

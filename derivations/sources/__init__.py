"""The audited works: models, data and claims."""

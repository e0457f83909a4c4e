"""The commands, one to a module: `run` declares the flags, which are keywords of a function in `api`.

None imports anything heavy until it runs. `lawsmith.cli` lists them, and `flags` has what they share.
"""

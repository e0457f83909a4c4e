"""What every folder may use: errors, atomic files, the cache, messages and time limits.

Nothing here imports the rest of lawsmith. Start with `messages`, in which results explain themselves.
"""

"""Judging many claims at once, with a cache and in processes that may be stopped. Start with `runner`."""

"""Exact proofs of identities between closed forms. Start with `proving`."""

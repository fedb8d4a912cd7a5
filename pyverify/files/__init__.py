"""The one way in for files and frames: `read` a table, `understand` it, `convert` it to a ledger.

What a table does not settle is asked for, never guessed.
"""

"""The third stage: a plan turns whole columns into a ledger of accounts, times and amounts."""

"""A stream with its rates and a witness, which the oracles alone can confirm."""

"""The first stage: each format gives a Table, with what the format says of its cells."""

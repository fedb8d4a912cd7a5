"""How people write amounts, dates and labels. It knows single cells, and no table."""

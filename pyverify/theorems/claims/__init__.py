"""The claims. To add one, put a Claim at the top level of any module here."""

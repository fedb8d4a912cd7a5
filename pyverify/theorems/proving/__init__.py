"""The means to prove a claim with z3. The proofs themselves are in `theorems.proofs`."""

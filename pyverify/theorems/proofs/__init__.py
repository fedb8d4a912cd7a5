"""Any Proof at the top level of a module here belongs to the claim that it names."""

"""Judges other libraries by the exact oracles."""

from pyverify.conformance.assertions import assert_conforms

__all__ = ["assert_conforms"]

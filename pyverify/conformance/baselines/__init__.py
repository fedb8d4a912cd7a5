"""The verdicts of an earlier check, and what has changed since."""

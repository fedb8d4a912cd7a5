"""Reads users' files. What a file does not settle is asked for, never guessed."""

"""Errors that end a command with a message and no traceback."""

import click


class BadInput(click.ClickException):
    exit_code = 2

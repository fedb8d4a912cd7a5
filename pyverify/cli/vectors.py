"""`pyverify vectors`: the pinned inputs with their exact answers."""

import json

import click

from pyverify.cli.errors import BadInput


@click.command()
@click.option("--role", "roles", metavar="ROLE", multiple=True, help="Only this one, such as irr.")
@click.option(
    "--tolerance", type=float, default=1e-9, show_default=True, help="The relative error allowed."
)
def vectors(roles: tuple[str, ...], tolerance: float) -> None:
    """Print the pinned inputs and their exact answers, as JSON."""
    from pyverify.conformance.roles import ROLES
    from pyverify.report.vectors import vectors_document

    if unknown := [role for role in roles if role not in ROLES]:
        raise BadInput(f"--role {unknown[0]} must be one of {', '.join(ROLES)}")
    try:
        document = vectors_document(roles, tolerance)
    except ValueError as error:
        raise BadInput(str(error)) from None
    click.echo(json.dumps(document, indent=1))

"""`refbelts golden certify`."""

import click

from refbelts import RefbeltsError


@click.command("certify")
@click.argument("targets", nargs=-1, metavar="[SUITE|FILE|-]...")
def command(targets: tuple[str, ...]) -> int:
    """Prove with ball arithmetic that stored digits are right."""
    raise RefbeltsError("no suite can be certified yet")

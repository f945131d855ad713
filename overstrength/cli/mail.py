"""Mail."""

import typer

commands = typer.Typer()

"""Self-monitoring reports."""

import typer

commands = typer.Typer()

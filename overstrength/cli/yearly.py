"""The yearly report."""

import typer

commands = typer.Typer()

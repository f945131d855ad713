"""Duties."""

import typer

commands = typer.Typer()

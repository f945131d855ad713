"""Permits and inspections."""

import typer

commands = typer.Typer()

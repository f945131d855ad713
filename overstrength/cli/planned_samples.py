"""Planned samples."""

import typer

commands = typer.Typer()

"""Notices."""

import typer

commands = typer.Typer()

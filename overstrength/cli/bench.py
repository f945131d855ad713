"""Bench sheets."""

import typer

commands = typer.Typer()

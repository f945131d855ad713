"""Handing issued bills to a billing system, each line once."""

"""Compliance and billing: exceedances, accounts, bills and reviews."""

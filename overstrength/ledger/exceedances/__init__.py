"""Exceedances: keeping them in step with the results, and what follows from one."""

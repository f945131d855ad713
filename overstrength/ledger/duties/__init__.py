"""Whatever falls due: duties, the records that meet them, and what is due next."""

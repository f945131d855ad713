"""Running the installation: users, accounts, tariffs and backups."""

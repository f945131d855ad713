"""Running the installation: users, accounts, tariffs and safekeeping."""

"""Accounts and their sites: finding them, entering their terms, and who held what when."""

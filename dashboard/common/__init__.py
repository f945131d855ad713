"""What more than one role sees."""

"""What `lab` holds only for every package's sake: numbers, periods, problems and rule files."""

"""The parts of the Tariffs page on which rules are written."""

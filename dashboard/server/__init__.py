"""The web server around the pages: the way in, the gate, and downloads."""

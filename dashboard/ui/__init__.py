"""The pieces that pages are made of. People's text reaches the screen only through these."""

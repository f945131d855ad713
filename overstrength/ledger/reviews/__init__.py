"""Reviews: their states, the bylaw's checklist, and the samples and bills that they bear on."""

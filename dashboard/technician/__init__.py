"""The lab: entering results, putting them right, and knowing what to sample."""

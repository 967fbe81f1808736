"""Which locomotive makes each run of a plan."""

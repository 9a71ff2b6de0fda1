"""How SciPy models run as owners. `tidelock_federate.continuous` is the public part."""

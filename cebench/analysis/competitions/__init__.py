"""What the protocols of the CEC competitions have in common."""

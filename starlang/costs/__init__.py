"""What a run spent: microsteps by place and by kind, and their price on a device."""

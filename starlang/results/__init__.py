"""What runs and studies find: plain data, for the reports to show."""

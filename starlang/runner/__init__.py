"""Running a STAR program: one short path from a request to its findings."""

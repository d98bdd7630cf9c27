"""From a graph to the tables of a STAR program, and from its tables back to an answer."""

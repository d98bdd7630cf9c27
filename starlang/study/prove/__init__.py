"""`prove`: make the unknown inputs of a size, judge the runs on them, and replay what is found."""

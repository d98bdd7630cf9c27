"""Choose codes, widths and the number of PEs, and turn the input values into bits."""

"""The public Python interface. Nothing else in the package takes keywords or gives a `Result`."""

"""Tell the user what each parameter was given, and warn of likely mistakes."""

"""The command `localqr`: a thin host, with no statistics and no defaults of its own."""

"""Numbers as the user gave them, with nothing rounded."""

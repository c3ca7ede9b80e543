"""What every study shares: its command line, its sweep, its files and its statistics."""

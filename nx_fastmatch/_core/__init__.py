"""What every layer shares: patterns, problems and the checks of arguments."""

"""What every part of the package shares: errors, files, budgets and worker processes."""

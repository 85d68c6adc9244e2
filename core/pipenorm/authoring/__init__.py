"""For those who write norms and projects: starters, tests and capacity tables."""

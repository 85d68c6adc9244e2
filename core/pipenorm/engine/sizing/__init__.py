"""Choosing the sizes left open."""

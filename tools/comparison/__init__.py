"""Measures ground beside gringo."""

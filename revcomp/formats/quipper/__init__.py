"""Quipper's text format, which is only read."""

"""Arithmetic mod a prime, on plain residues."""

"""Arithmetic in GF(2^b), generated from the modulus. Wire i holds the coefficient of t^i.

Everything is a sum of products of parities. `schemes` finds few products, `quadratic` says where
each is added, and `networks` finds few CNOTs around them.
"""

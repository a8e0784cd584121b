"""Prove with Arb that a true value rounds to given digits.

docs/certification.md has the arguments.
"""

"""Choosing f, the order, the profile and the threshold. docs/design.md describes the search."""

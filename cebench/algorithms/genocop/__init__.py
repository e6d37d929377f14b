"""Genetic algorithms that keep linear constraints."""

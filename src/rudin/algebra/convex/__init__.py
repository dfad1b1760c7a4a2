"""Convex geometry: integer points of polyhedra, hulls, and the joint spectral radius."""

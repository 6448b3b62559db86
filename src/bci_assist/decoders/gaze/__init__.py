"""Estimates where the person looks between four flickering lights, after Ferrante and Bianchi."""

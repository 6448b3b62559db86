"""Implements the access methods: the ways in which the person chooses one of many targets."""

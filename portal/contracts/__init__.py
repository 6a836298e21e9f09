"""Subscribers' contracts: their terms, their cargoes, and each cargo's statements."""

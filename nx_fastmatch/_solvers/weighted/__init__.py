"""Matchings of best total weight, in bipartite and in general graphs."""

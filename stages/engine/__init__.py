"""The work list that applies local rules, to a graph in memory or to one window after another."""

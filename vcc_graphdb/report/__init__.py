"""Findings put for people: the HTML report, and the sentences that it shares with `explain`."""

"""Shocks, imposed paths and holds, and when each becomes known."""

"""The papers' applications to the euro area's history."""

"""`base-model explore`: a local page that edits a scenario file and shows its results at once."""

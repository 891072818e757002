"""Takes a scenario through its dates of news, with one solve for each."""

"""How a long job runs: workers, threads, progress and warnings."""

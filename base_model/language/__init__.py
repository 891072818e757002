"""What a block is written in: expressions, declarations and expectation operators."""

"""The paper, reproduced through the library."""

"""Programs that do part of exactrec's job by other means. Each takes inline vertices."""

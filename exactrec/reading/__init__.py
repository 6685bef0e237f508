"""The one reader of simplices, points, data and domains. It never evaluates text."""

"""Reading a certificate, and calling each claim on every cell, wall and point."""

"""The route on Pederson's tableau, in any arithmetic."""

"""What one cell can mean by itself."""

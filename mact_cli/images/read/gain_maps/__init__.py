"""What the readers of gain maps share, whatever the format."""

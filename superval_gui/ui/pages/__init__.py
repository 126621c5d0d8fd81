"""What the navigator shows in the middle of the window."""

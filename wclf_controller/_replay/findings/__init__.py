"""From what was measured to what an owner should know and change."""

"""What a scenario may say: its schema and settings, and how its folder is read, checked and overridden."""

"""Price alerts: setting one, and deciding when it is reached."""

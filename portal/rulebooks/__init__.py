"""An agency's whole methodology as one YAML file. docs/rulebooks.md gives the format."""

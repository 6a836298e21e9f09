"""A methodology in sentences, for its public pages."""

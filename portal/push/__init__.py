"""Delivery to subscribers' own systems: webhooks, SFTP, and editions attached to mail."""

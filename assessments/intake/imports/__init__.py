"""From a file, a form or a pasted block to stored rows: all of them or none."""

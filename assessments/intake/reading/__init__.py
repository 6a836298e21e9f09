"""Reading files as people save them. A value is read rightly or refused, never guessed."""

from typing import Any

from django.http import HttpRequest
from pghistory.middleware import HistoryMiddleware


class EditorMiddleware(HistoryMiddleware):
    """Puts the user's name on each row of edit history."""

    def get_context(self, request: HttpRequest) -> dict[str, Any]:
        return {**super().get_context(request), "username": request.user.get_username()}

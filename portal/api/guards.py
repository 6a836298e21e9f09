"""Who is calling the API, and how often they may."""

from typing import Any

from django.conf import settings
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework import exceptions
from rest_framework.authentication import BaseAuthentication
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from assessments.access.models import User
from portal import limits
from portal.accounts import keys


class KeyAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, None]:
        scheme, _, key = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            raise exceptions.NotAuthenticated(
                "Send your key in the header Authorization: Bearer KEY."
            )
        if user := keys.owner_of(key.strip()):
            return user, None
        raise exceptions.AuthenticationFailed("This key is not known, or has been revoked.")

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class KeyScheme(OpenApiAuthenticationExtension):
    target_class, name = KeyAuthentication, "key"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class SharedThrottle(BaseThrottle):
    seconds = 0

    def allow_request(self, request: Request, view: Any) -> bool:
        if request.user.pk:
            self.seconds = limits.wait_for(
                f"api {request.user.pk}", settings.API_REQUESTS_A_MINUTE, 60
            )
        return not self.seconds

    def wait(self) -> float:
        return self.seconds

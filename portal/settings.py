"""Settings, from the environment. docs/operating.md lists every variable."""

import gc
import os
import ssl
from datetime import timedelta
from ipaddress import IPv4Network, IPv6Network, ip_network
from typing import Any
from urllib.parse import urlsplit

import environ
from csp.constants import NONE, SELF
from django.core.exceptions import ImproperlyConfigured

from portal import addresses, embedded, home

env = environ.Env()


def _switch(name: str, default: bool) -> bool:
    """A misspelt "true" must not quietly mean false."""
    text = os.environ.get(name, "").lower() or str(int(default))
    if text not in ("1", "true", "yes", "on", "0", "false", "no", "off"):
        raise ImproperlyConfigured(f"{name} must be 1 or 0.")
    return text in ("1", "true", "yes", "on")


def _count(name: str, default: int, least: int = 0) -> int:
    text = os.environ.get(name) or str(default)
    if not text.isdecimal() or int(text) < least:
        raise ImproperlyConfigured(f"{name} must be a whole number, {least} or more.")
    return int(text)


def _networks(name: str) -> list[IPv4Network | IPv6Network]:
    try:
        return [ip_network(each) for each in os.environ.get(name, "").replace(",", " ").split()]
    except ValueError:
        raise ImproperlyConfigured(f"{name} must list networks, such as 10.8.0.0/24.") from None


PRODUCTION = _switch("COALFACE_PRODUCTION", False)
DEBUG = False
SECRET_KEY = os.environ.get("COALFACE_SECRET_KEY") or ("" if PRODUCTION else home.secret_key())
SIGNING_KEYS = os.environ.get("COALFACE_SIGNING_KEYS") or (
    home.location() / "secrets" / "signing-keys"
)
SITE_URL = addresses.web_address(
    "COALFACE_SITE_URL", os.environ.get("COALFACE_SITE_URL") or "http://127.0.0.1:8000"
)
ALLOWED_HOSTS = [urlsplit(SITE_URL).hostname or "", "127.0.0.1", "localhost"]
CSRF_TRUSTED_ORIGINS = [SITE_URL]
REQUIRE_TWO_FACTOR = _switch("COALFACE_TWO_FACTOR", PRODUCTION)
# How many reverse proxies stand in front, each adding to X-Forwarded-For.
PROXIES = _count("COALFACE_PROXIES", int(PRODUCTION))
API_REQUESTS_A_MINUTE = _count("COALFACE_API_RATE", 600, 1)
WEB_WORKERS, JOB_WORKERS = (
    _count("COALFACE_WEB_WORKERS", 2, 1),
    _count("COALFACE_JOB_WORKERS", 2, 1),
)
DELIVERY_WORKERS = _count("COALFACE_DELIVERY_WORKERS", 2, 1)
# Where subscribers' servers may be though it is not public, and may not be though it is.
PUSH_ALLOWED_NETWORKS = _networks("COALFACE_PUSH_ALLOW")
PUSH_OWN_NETWORKS = _networks("COALFACE_PUSH_OWN")
# How long a browser or a program may send nothing, or take nothing, in the middle of a request.
CLIENT_SECONDS = _count("COALFACE_CLIENT_SECONDS", 30, 1)
_log_level = (os.environ.get("COALFACE_LOG_LEVEL") or "WARNING").upper()
if _log_level not in ("INFO", "WARNING", "ERROR"):
    raise ImproperlyConfigured("COALFACE_LOG_LEVEL must be INFO, WARNING or ERROR.")

if PRODUCTION:
    _unsafe = {
        "COALFACE_SECRET_KEY must have 50 or more random characters": len(SECRET_KEY) < 50
        or len(set(SECRET_KEY)) < 10
        or SECRET_KEY.startswith("django-insecure-"),
        "COALFACE_SITE_URL must start with https://": not SITE_URL.startswith("https://"),
        "EMAIL_URL must name a mail server": not env.str("EMAIL_URL", "").startswith(
            ("smtp", "submission")
        ),
        "COALFACE_TWO_FACTOR cannot be turned off": not REQUIRE_TWO_FACTOR,
    }
    if any(_unsafe.values()):
        raise ImproperlyConfigured(
            f"Not safe for production: {'; '.join(filter(_unsafe.get, _unsafe))}."
        )
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = [r"^(health|ready)/$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

INSTALLED_APPS = [
    "portal",
    "unfold.apps.BasicAppConfig",
    "unfold.contrib.import_export",
    "portal.apps.DeskAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.contrib.postgres",
    "axes",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "import_export",
    "pghistory",
    "pgtrigger",
    "rest_framework",
    "assessments.access",
    "assessments.jobs",
    "assessments.approvals",
    "assessments.catalogue",
    "assessments.intake",
    "assessments.ledger",
    # Its follower of the ledger goes first, so that whatever tells of a release can be proved.
    "assessments.proofs",
    "assessments.desk",
    "assessments.governance",
    "freight",
    "reports",
    "portal.contracts",
    "portal.push",
    "portal.transparency",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "portal.middleware.content_security_policy",
    "portal.downloads.middleware",
    "django.middleware.http.ConditionalGetMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "portal.middleware.request_limits",
    "django_otp.middleware.OTPMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "portal.accounts.two_factor.middleware",
    "assessments.access.middleware.EditorMiddleware",
    "assessments.catalogue.middleware.agency_zone",
    "portal.middleware.RefusalMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "portal.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "portal.middleware.agency",
            ]
        },
    }
]
LANGUAGE_CODE, TIME_ZONE, USE_TZ = "en-gb", "Europe/London", True
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS, WHITENOISE_AUTOREFRESH = True, False
# A Friday's review screen posts one field for each of several hundred prices.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000
DATA_UPLOAD_MAX_MEMORY_SIZE = 10 * 2**20

_database: dict[str, Any] = {
    "ENGINE": "django.db.backends.postgresql",
    "NAME": "postgres",
    "USER": embedded.ROLE,
    "HOST": str(embedded.socket_folder()),
    "PORT": 5432,
}
if _url := env.str("DATABASE_URL", ""):
    _database = addresses.database_settings(_url)
DATABASES = {"default": {**_database, "CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
PGHISTORY_APPEND_ONLY = True
PGHISTORY_MIDDLEWARE_METHODS = ("POST",)

_files: dict[str, Any] = {
    "BACKEND": "assessments.access.storage.WholeFileStorage",
    "OPTIONS": {"location": home.private_folder("files")},
}
if _bucket := env.str("COALFACE_S3_BUCKET", ""):
    _url = env.str("COALFACE_S3_ENDPOINT", "")
    _s3 = {
        "bucket_name": _bucket,
        "endpoint_url": addresses.web_address("COALFACE_S3_ENDPOINT", _url) if _url else None,
        "file_overwrite": False,
        "seconds": _count("COALFACE_S3_SECONDS", 5, 1),
    }
    _files = {"BACKEND": "assessments.access.buckets.Bucket", "OPTIONS": _s3}
STORAGES = {
    "default": _files,
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}

vars().update(
    addresses.mail_settings(
        env.str("EMAIL_URL", "") or f"filemail:///{home.private_folder('mail')}"
    )
)
DEFAULT_FROM_EMAIL = (
    addresses.sender(_sender)
    if (_sender := env.str("COALFACE_FROM_EMAIL", ""))
    else f"prices@{ALLOWED_HOSTS[0]}"
)
EMAIL_TIMEOUT = 20

# Named and not imported, so that only a process which sends a message loads Celery.
JOBS_APP = "portal.celery.app"
CELERY_BROKER_URL = (
    addresses.outside_broker(_url)
    if (_url := env.str("CELERY_BROKER_URL", ""))
    else addresses.database_broker(_database)
)
# Celery prefers the variable CELERY_BROKER_URL to the setting, but not to these two.
CELERY_BROKER_READ_URL = CELERY_BROKER_WRITE_URL = addresses.verified(CELERY_BROKER_URL)
if CELERY_BROKER_URL.startswith("amqps"):
    CELERY_BROKER_USE_SSL = {
        "cert_reqs": ssl.CERT_REQUIRED,
        "server_hostname": urlsplit(CELERY_BROKER_URL).hostname,
    }
BROKER_IS_DATABASE = CELERY_BROKER_URL.startswith("sqla")
# A page that queues a job must not wait long for a broker that is down or frozen.
CELERY_BROKER_TRANSPORT_OPTIONS = {"max_retries": 1, "interval_start": 0.2} | (
    {"pool_pre_ping": True}
    if BROKER_IS_DATABASE
    # A worker that loses Redis as it acknowledges a message never asks for another. The next tick
    # repeats any message that is lost, so none need be acknowledged.
    else {
        "socket_connect_timeout": 2,
        "socket_timeout": 2,
        "socket_keepalive": True,
        "ack_emulation": False,
    }
)
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP, CELERY_BROKER_CONNECTION_MAX_RETRIES = True, None
# No pool: a connection that an outage cut in mid-query would refuse every later message.
CELERY_BROKER_POOL_LIMIT = 0
CELERY_TASK_IGNORE_RESULT = True
CELERY_TIMEZONE = "UTC"
CELERY_BEAT_SCHEDULER = "portal.celery:Scheduler"
# 0 is each minute, on the minute.
TICK_SECONDS = _count("COALFACE_TICK_SECONDS", 0)
CELERY_BEAT_SCHEDULE = {"tick": {"task": "coalface.tick", "schedule": TICK_SECONDS or 60}}
CELERY_WORKER_ENABLE_REMOTE_CONTROL = CELERY_WORKER_HIJACK_ROOT_LOGGER = False
# At its limit, a worker on the database broker sleeps a second between jobs. 0 is no limit.
CELERY_WORKER_PREFETCH_MULTIPLIER = 0 if BROKER_IS_DATABASE else 1
# In kilobytes. WeasyPrint and large imports leave memory behind.
CELERY_WORKER_MAX_MEMORY_PER_CHILD = 600_000
NUDGE_WORKERS = True

AUTH_USER_MODEL = "access.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 12},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
]
LOGIN_URL, LOGIN_REDIRECT_URL, LOGOUT_REDIRECT_URL = "portal:login", "portal:start", "portal:login"
AXES_FAILURE_LIMIT, AXES_COOLOFF_TIME, AXES_RESET_ON_SUCCESS = 5, timedelta(minutes=15), True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_CLIENT_IP_CALLABLE = "portal.limits.client_address"
AXES_LOCKOUT_TEMPLATE = "portal/locked.html"
AXES_ENABLE_ADMIN = AXES_VERBOSE = False
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [SELF, "data:"],
        # Charts are inline SVG, which carries its styles with it.
        "style-src": [SELF, "'unsafe-inline'"],
        "script-src": [SELF],
        "object-src": [NONE],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}

IMPORT_RESOURCES = [
    "assessments.intake.imports.inputs.DealResource",
    "assessments.intake.imports.inputs.QuoteResource",
    "assessments.intake.imports.inputs.SurveyResource",
    "assessments.intake.imports.sources.SourceResource",
    "assessments.ledger.imports.resource.PriceResource",
    "freight.imports.RailMetricResource",
    "freight.imports.RatingResource",
]
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["portal.api.guards.KeyAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_THROTTLE_CLASSES": ["portal.api.guards.SharedThrottle"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "portal.api.base.explain_error",
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Coalface API",
    "VERSION": "1",
    "DESCRIPTION": (
        "Send `Authorization: Bearer KEY`. Prices are text, with their series' own number of places. "
        "Follow `next` until it is null, or add `format=csv` for all rows at once."
    ),
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_AUTHENTICATION": [],
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"validatorUrl": None},
}
UNFOLD = {
    "SITE_TITLE": "Coalface",
    "SITE_HEADER": "portal.admin_site.agency_name",
    "SITE_URL": "/prices/",
    "SITE_SYMBOL": "landscape",
    "SITE_FAVICONS": [{"rel": "icon", "href": "/static/portal/icon.svg"}],
    "THEME": "light",
    "STYLES": ["/static/staff/staff.css"],
    "SCRIPTS": ["/static/staff/staff.js"],
    "SIDEBAR": {"navigation": "portal.admin_site.navigation"},
    "COLORS": {
        "primary": dict(
            zip(
                ("50", "100", "200", "300", "400", "500", "600", "700", "800", "900", "950"),
                [
                    "#eef7f9",
                    "#d7ecf1",
                    "#b0d8e2",
                    "#7dbccc",
                    "#4799b0",
                    "#22778f",
                    "#0f4c5c",
                    "#0d414f",
                    "#0b3642",
                    "#092b35",
                    "#061e25",
                ],
                strict=True,
            )
        )
    },
}
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": "portal.operations.logs.JsonFormatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        "assessments": {"level": _log_level},
        "gunicorn.error": {"handlers": ["stderr"], "propagate": False},
        # These quote the text that they could not lay out.
        "weasyprint": {"level": "CRITICAL"},
        "fontTools": {"level": "CRITICAL"},
        # This quotes what a subscriber's server says.
        "paramiko": {"level": "CRITICAL"},
    },
}

# Start-up, imports and releases make many objects that live on, and by default Python keeps
# stopping to search them for cycles.
gc.set_threshold(50_000)

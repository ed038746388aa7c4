"""Settings. What an installation may change comes from the environment: see docs/commands.md."""

import gc

import environ
from django.http.request import split_domain_port
from django.utils.translation import gettext_lazy as _

from integrity import environment
from integrity.home import PACKAGE, data_home, secret_key, shipped

env = environ.Env()

# A batch holds millions of small objects, which the collector would otherwise walk again and again.
gc.set_threshold(100_000, 3, 3)

INTEGRITY_HOME = data_home()
SECRET_KEY = secret_key(INTEGRITY_HOME)
DEBUG = False
ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]", *env.list("INTEGRITY_HOSTS", default=[])]

INSTALLED_APPS = [
    "integrity",
    "analyses",
    "assets",
    "unfold",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "django_tasks",
    "django_tasks_db",
    "js_lib_leaflet",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "integrity.api.api_routes",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "simple_history.middleware.HistoryRequestMiddleware",
    "integrity.preferences.reader_preferences",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "integrity.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [shipped("templates")],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "integrity.preferences.units_context",
            ]
        },
    }
]

DATABASES = {"default": environment.database(INTEGRITY_HOME)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# A worker empties these in order, so that one user's long recompute does not hold up another's import.
QUEUE_NAMES = ["default", "batches"]
TASKS = {"default": {"BACKEND": "django_tasks_db.DatabaseBackend", "QUEUES": QUEUE_NAMES}}
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.filebased.FileBasedCache",
        "LOCATION": INTEGRITY_HOME / "cache",
        "OPTIONS": {"MAX_ENTRIES": 3000},
    }
}
if REDIS_URL := environment.redis_url():
    INSTALLED_APPS += ["django_rq"]
    TASKS["default"]["BACKEND"] = "django_tasks_rq.RQBackend"
    CACHES["default"] = {"BACKEND": "django.core.cache.backends.redis.RedisCache", "LOCATION": REDIS_URL}
    # RQ would otherwise stop a job after three minutes.
    RQ_QUEUES = {name: {"URL": REDIS_URL, "DEFAULT_TIMEOUT": -1} for name in QUEUE_NAMES}
    RQ = {"JOB_CLASS": "django_tasks_rq.Job", "WORKER_CLASS": "integrity.jobs.rq_worker.Worker", "COMMIT_MODE": "auto"}
    RQ_SHOW_ADMIN_LINK = False
    # It has no tables, and choosing a queue must not call for an upgrade of the database.
    MIGRATION_MODULES = {"django_rq": None}

if PUBLIC_URL := environment.public_url():
    ALLOWED_HOSTS.append(split_domain_port(PUBLIC_URL.netloc)[0])
    CSRF_TRUSTED_ORIGINS = [f"https://{PUBLIC_URL.netloc}"]
    SECURE_SSL_HOST = PUBLIC_URL.netloc
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = [r"^health/$"]
    SECURE_HSTS_SECONDS = 365 * 86_400
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
PROXY_ADDRESS = env.str("INTEGRITY_PROXY", default="127.0.0.1")

# Until a server is named, mail is written to files.
_mail = {
    "EMAIL_BACKEND": "django.core.mail.backends.filebased.EmailBackend",
    "EMAIL_FILE_PATH": INTEGRITY_HOME / "mail",
}
vars().update(env.email_url("EMAIL_URL") if env.str("EMAIL_URL", default="") else _mail)
DEFAULT_FROM_EMAIL = env.str("INTEGRITY_MAIL_FROM", default="integrity@localhost")
EMAIL_TIMEOUT = 60

AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
# By user and address together, so that one person's typing errors do not lock out a whole office.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = 0.25
AXES_RESET_ON_SUCCESS = True
AXES_LOCKOUT_TEMPLATE = "integrity/locked_out.html"
AXES_ENABLE_ADMIN = False
LOGIN_URL = "admin:login"
LOGIN_REDIRECT_URL = "admin:index"
# A record with its inline rows can pass Django's default of 1,000 boxes.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000

INTEGRITY_SINGLE_USER = env.bool("INTEGRITY_SINGLE_USER", default=False)

# Requests a minute, for each user.
INTEGRITY_API_RATE = env.int("INTEGRITY_API_RATE", default=600)
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "integrity.api.access.BearerToken",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_THROTTLE_CLASSES": ["integrity.api.access.RequestsPerMinute"],
    "DEFAULT_PARSER_CLASSES": ["integrity.api.parsing.StrictJSON"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "integrity.api.parsing.WhateverIsAccepted",
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "integrity.api.operations.Operation",
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "integrity.api.errors.answer",
    "URL_FORMAT_OVERRIDE": None,
    # An error may quote a key that is not valid Unicode.
    "UNICODE_JSON": False,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Offshore Integrity",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    # The usual hook names each set of choices after its column, and `kind` has several.
    "POSTPROCESSING_HOOKS": [],
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    "SORT_OPERATION_PARAMETERS": False,
}

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("es", "Español (1234,5)"), ("es-mx", "Español de México (1234.5)")]
LOCALE_PATHS = [PACKAGE / "locale"]
TIME_ZONE = env.str("INTEGRITY_TIME_ZONE", default="UTC")

MEDIA_ROOT = INTEGRITY_HOME / "files"
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"dated": {"format": "%(asctime)s %(levelname)s %(name)s[%(process)d] %(message)s"}},
    "handlers": {"log": {**environment.log_handler(INTEGRITY_HOME), "formatter": "dated"}},
    "root": {"handlers": ["log"], "level": "WARNING"},
    "loggers": {
        "integrity": {"level": "INFO"},
        # These would warn of every request that waits its turn, and that the fallback font has no semibold.
        "waitress.queue": {"level": "ERROR"},
        "matplotlib.font_manager": {"level": "ERROR"},
    },
}

UNFOLD = {
    "SITE_TITLE": "Offshore Integrity",
    "SITE_HEADER": "Offshore Integrity",
    "SITE_SUBHEADER": _("Pipelines, risers and Spars"),
    "SITE_SYMBOL": "anchor",
    "SITE_URL": None,
    "THEME": "light",
    "STYLES": [f"{STATIC_URL}integrity/site.css"],
    "SITE_FAVICONS": [{"rel": "icon", "type": "image/svg+xml", "href": f"{STATIC_URL}integrity/icon.svg"}],
    "DASHBOARD_CALLBACK": "integrity.pages.dashboard.dashboard",
    "SIDEBAR": {"navigation": "integrity.navigation.sidebar"},
    "ACCOUNT": {"navigation": "integrity.navigation.account"},
    "COLORS": {
        "primary": {
            str(shade): f"oklch({lightness}% {chroma} 238)"
            for shade, lightness, chroma in zip(
                (50, 100, 200, 300, 400, 500, 600, 700, 800, 900, 950),
                (97, 94, 89, 81, 70, 58, 49, 42, 36, 30, 23),
                (0.012, 0.026, 0.05, 0.085, 0.115, 0.125, 0.115, 0.1, 0.085, 0.07, 0.05),
                strict=True,
            )
        }
    },
}

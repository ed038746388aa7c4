"""Settings. What an installation may change comes from the environment: see docs/commands.md."""

from typing import Any

import environ
from django.utils.translation import gettext_lazy as _

from integrity.home import PACKAGE, data_home, secret_key, shipped

env = environ.Env()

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
    "django_tasks",
    "django_tasks_db",
    "js_lib_leaflet",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "simple_history.middleware.HistoryRequestMiddleware",
    "integrity.preferences.reader_preferences",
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

_database: dict[str, Any] = {"ENGINE": "django.db.backends.sqlite3", "NAME": INTEGRITY_HOME / "integrity.sqlite3"}
if env.str("DATABASE_URL", default=""):
    _database = env.db_url("DATABASE_URL")
if _database["ENGINE"].endswith("sqlite3"):
    # Without these, the server and its worker fail with "database is locked" when both write.
    _database["OPTIONS"] = {"transaction_mode": "IMMEDIATE", "timeout": 30, "init_command": "PRAGMA journal_mode=WAL"}
DATABASES = {"default": _database}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
TASKS = {"default": {"BACKEND": "django_tasks_db.DatabaseBackend"}}
CACHES = {
    "default": {"BACKEND": "django.core.cache.backends.filebased.FileBasedCache", "LOCATION": INTEGRITY_HOME / "cache"}
}

AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "admin:login"
LOGIN_REDIRECT_URL = "admin:index"
# A record with its inline rows can pass Django's default of 1,000 boxes.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000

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
    "formatters": {"dated": {"format": "%(asctime)s %(levelname)s %(name)s %(message)s"}},
    "handlers": {
        "file": {
            "class": "logging.FileHandler",
            "filename": INTEGRITY_HOME / "integrity.log",
            "encoding": "utf-8",
            "delay": True,
            "formatter": "dated",
        }
    },
    "root": {"handlers": ["file"], "level": "WARNING"},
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

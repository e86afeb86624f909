"""Django's settings. Everything that differs between machines comes from the environment."""

from pathlib import Path

import django_stubs_ext
import environ
import font_source_sans_pro
from django.utils.translation import gettext_lazy

from utility.environment import ASSETS, home_folder, stored_secret_key

django_stubs_ext.monkeypatch()
env = environ.Env()

HOME = home_folder()
SECRET_KEY = env.str("SECRET_KEY", "") or stored_secret_key(HOME)
DEBUG = env.bool("RAFVEITA_DEBUG", False)
ALLOWED_HOSTS = env.list("ALLOWED_HOSTS", default=["localhost", "127.0.0.1", "[::1]"])

OWN_APPS = [
    "utility",
    "utility.approvals",
    "utility.imports",
    "utility.jobs",
    "utility.profile",
    "utility.records",
    "utility.staff",
    "utility.web",
    "tariffs",
    "tariffs.calculator",
    "tariffs.drafts",
    "tariffs.price_lists",
    "connections.applications",
    "connections.customers",
    "connections.installations",
    "connections.intervals",
    "connections.metering",
    "connections.service",
    "billing.advice",
    "billing.api",
    "billing.bank",
    "billing.benchmark",
    "billing.bills",
    "billing.connection_fees",
    "billing.claims",
    "billing.corrections",
    "billing.delivery",
    "billing.demo",
    "billing.desk",
    "billing.documents",
    "billing.einvoice",
    "billing.explain",
    "billing.invoices",
    "billing.ledger",
    "billing.payments",
    "billing.portal",
    "billing.repricing",
    "billing.runs",
    "billing.statements",
]
INSTALLED_APPS = [
    *OWN_APPS,
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "bootstrap",
    "crispy_bootstrap5",
    "crispy_forms",
    "django_filters",
    "django_htmx",
    "django_tables2",
    "fontawesome",
    "ninja",
    "simple_history",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "utility.staff.language.language_middleware",
    "utility.staff.access.AccessMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "simple_history.middleware.HistoryRequestMiddleware",
]

ROOT_URLCONF = "utility.urls"
WSGI_APPLICATION = "utility.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "utility.web.templatetags.icelandic",
            ],
        },
    }
]

if database_url := env.str("DATABASE_URL", ""):
    _database = env.db_url_config(database_url)
else:
    _database = {"ENGINE": "django.db.backends.sqlite3", "NAME": HOME / "rafveita.sqlite3"}
if _database["ENGINE"] == "django.db.backends.sqlite3":
    _database["OPTIONS"] = {
        # Take the write lock at BEGIN, so that two writers queue instead of failing halfway.
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        # Without recursive triggers, INSERT OR REPLACE would get past the guards on the books.
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA recursive_triggers=ON",
    }
DATABASES = {"default": {**_database, "CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "staff.User"
LOGIN_URL = LOGOUT_REDIRECT_URL = "staff:sign-in"
LOGIN_REDIRECT_URL = "/"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]

# Without a broker, whoever asks for background work does it on the spot.
REDIS_URL = env.str("REDIS_URL", "")

# With no server named, and always in a demo database, mail is written to files.
_mail = env.email_url_config(env.str("EMAIL_URL", "") or "smtp://")
EMAIL_BACKEND = "utility.mail.Backend" if ".smtp." in _mail["EMAIL_BACKEND"] else _mail["EMAIL_BACKEND"]
EMAIL_FILE_PATH = _mail["EMAIL_FILE_PATH"] or HOME / "mail"
EMAIL_HOST = _mail["EMAIL_HOST"] or ""
EMAIL_HOST_USER = _mail["EMAIL_HOST_USER"] or ""
EMAIL_HOST_PASSWORD = _mail["EMAIL_HOST_PASSWORD"] or ""
EMAIL_USE_TLS = bool(_mail.get("EMAIL_USE_TLS"))
EMAIL_USE_SSL = bool(_mail.get("EMAIL_USE_SSL"))
EMAIL_PORT = _mail["EMAIL_PORT"] or (465 if EMAIL_USE_SSL else 587 if EMAIL_USE_TLS else 25)
EMAIL_TIMEOUT = env.int("RAFVEITA_MAIL_TIMEOUT", 20)
MAIL_FROM = env.str("RAFVEITA_MAIL_FROM", "")
MAIL_PER_MINUTE = max(env.int("RAFVEITA_MAIL_PER_MINUTE", 120), 1)
# Links in mail start with this. A request's Host header is the sender's to choose, so it is never used.
PUBLIC_URL = env.str("RAFVEITA_PUBLIC_URL", "").rstrip("/")
# How many proxies of our own add to X-Forwarded-For.
PROXIES = max(env.int("RAFVEITA_PROXIES", 0), 0)
# Installations billed in one transaction. On SQLite, other writers wait for it.
CHUNK_SIZE = env.int("RAFVEITA_CHUNK_SIZE", 200)

LANGUAGE_CODE = "is"
LANGUAGES = [("is", "Íslenska"), ("en", "English")]
TIME_ZONE = "Atlantic/Reykjavik"
USE_TZ = True
FORMAT_MODULE_PATH = "utility.locale_formats"

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS / "static", ("fonts", font_source_sans_pro.font_directory)]
# Serving straight from the packages spares every install a `collectstatic` step.
WHITENOISE_USE_FINDERS = True
STORAGES = {
    "default": {
        "BACKEND": "django.core.files.storage.FileSystemStorage",
        "OPTIONS": {"location": Path(HOME, "documents")},
    },
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}

CRISPY_ALLOWED_TEMPLATE_PACKS = CRISPY_TEMPLATE_PACK = "bootstrap5"
FILTERS_EMPTY_CHOICE_LABEL = gettext_lazy("All")
DJANGO_TABLES2_TEMPLATE = "utility/web/table.html"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": env.str("RAFVEITA_LOG_LEVEL", "WARNING")},
    "loggers": {"fontTools": {"level": "ERROR"}},
}

"""Django's settings. Everything that differs between machines comes from the environment."""

from datetime import timedelta
from urllib.parse import urlsplit

import django_stubs_ext
import environ
import font_source_sans_pro
from django.core.exceptions import ImproperlyConfigured
from django.utils.translation import gettext_lazy

from utility.environment import ASSETS, document_storage, home_folder, stored_secret_key

django_stubs_ext.monkeypatch()
env = environ.Env()

HOME = home_folder()
SECRET_KEY = env.str("SECRET_KEY", "") or stored_secret_key(HOME)
PRODUCTION = env.bool("RAFVEITA_PRODUCTION", False)
DEBUG = env.bool("RAFVEITA_DEBUG", False) and not PRODUCTION
ALLOWED_HOSTS = env.list("ALLOWED_HOSTS", default=["localhost", "127.0.0.1", "[::1]"])

OWN_APPS = [
    "utility",
    "utility.approvals",
    "utility.backups",
    "utility.health",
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
    "connections.agreements",
    "connections.contracts",
    "connections.customers",
    "connections.cutoffs",
    "connections.installations",
    "connections.intervals",
    "connections.metering",
    "connections.changeovers",
    "connections.service",
    "billing.advice",
    "billing.api",
    "billing.bank",
    "billing.benchmark",
    "billing.bills",
    "billing.connection_fees",
    "billing.claims",
    "billing.collection",
    "billing.corrections",
    "billing.delivery",
    "billing.demo",
    "billing.desk",
    "billing.documents",
    "billing.einvoice",
    "billing.explain",
    "billing.first_run",
    "billing.invoices",
    "billing.ledger",
    "billing.payments",
    "billing.portal",
    "billing.reports",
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
    "axes",
    "bootstrap",
    "crispy_bootstrap5",
    "crispy_forms",
    "django_filters",
    "django_htmx",
    "django_otp",
    "django_otp.plugins.otp_static",
    "django_otp.plugins.otp_totp",
    "django_tables2",
    "fontawesome",
    "ninja",
    "simple_history",
]

MIDDLEWARE = [
    "utility.security.client_address",
    "django.middleware.security.SecurityMiddleware",
    "utility.security.content_security_policy",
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
    "axes.middleware.AxesMiddleware",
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
        "init_command": (
            # Without recursive triggers, INSERT OR REPLACE would get past the guards on the books.
            "PRAGMA journal_mode=WAL; PRAGMA recursive_triggers=ON; "
            # The cache holds all that a chunk writes, and the log shrinks again after a large import.
            "PRAGMA cache_size=-32000; PRAGMA journal_size_limit=64000000"
        ),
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
PASSWORD_RESET_TIMEOUT = 3600
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
# One user at one address: a colleague's typing locks nobody else out, and neither does a stranger's.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_RESET_ON_SUCCESS = AXES_DISABLE_ACCESS_LOG = True
AXES_USERNAME_CALLABLE = "utility.staff.lockout.counted_name"
AXES_LOCKOUT_CALLABLE = "utility.staff.lockout.locked_out_page"
AXES_SENSITIVE_PARAMETERS = ["username", "code", "csrfmiddlewaretoken"]
OTP_TOTP_ISSUER = "Rafveita"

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
PROXIES = max(env.int("RAFVEITA_PROXIES", 1 if PRODUCTION else 0), 0)
# Installations billed in one transaction. On SQLite, other writers wait for it.
CHUNK_SIZE = env.int("RAFVEITA_CHUNK_SIZE", 200)

# `serve` tells its processes where it listens, and how to know the first-run page's secret.
SERVED_AT = env.str("RAFVEITA_SERVED_AT", "").rstrip("/")
FIRST_RUN_DIGEST = env.str("RAFVEITA_FIRST_RUN_DIGEST", "")

if PRODUCTION:
    _public = urlsplit(PUBLIC_URL)
    if _public.scheme != "https" or not _public.hostname or _public.path:
        raise ImproperlyConfigured(
            "RAFVEITA_PRODUCTION needs RAFVEITA_PUBLIC_URL, such as https://rafveita.example.is"
        )
    ALLOWED_HOSTS = [*ALLOWED_HOSTS, _public.hostname]
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = True
    SECURE_SSL_HOST = _public.netloc
    SECURE_REDIRECT_EXEMPT = [r"^health/$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    SESSION_COOKIE_AGE = 12 * 3600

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
    "default": document_storage(HOME),
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}

# Backups hold every table but these. Each entry is an app's label or a model's.
LEFT_OUT_OF_BACKUPS = [
    "axes",
    "jobs.Report",
    "portal.SignInLink",
    "portal.Visit",
    "sessions",
    "staff.ResetRequest",
]
# A database with rows only in these counts as empty.
FILLED_BY_SETUP = ["auth", "contenttypes", "price_lists.TaxRate", "price_lists.HistoricalTaxRate"]
# Each row of these names a file in the default storage, with `path` and `sha256`.
STORED_FILE_MODELS = ["documents.Document"]

CRISPY_ALLOWED_TEMPLATE_PACKS = CRISPY_TEMPLATE_PACK = "bootstrap5"
FILTERS_EMPTY_CHOICE_LABEL = gettext_lazy("All")
DJANGO_TABLES2_TEMPLATE = "utility/web/table.html"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "filters": {"secrets": {"()": "utility.logs.HideSecretAddresses"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain", "filters": ["secrets"]}},
    "root": {"handlers": ["stderr"], "level": env.str("RAFVEITA_LOG_LEVEL", "WARNING")},
    "loggers": {
        # Ours say the same without what was typed, which may be a password in the wrong field.
        "axes": {"level": "ERROR"},
        "fontTools": {"level": "ERROR"},
        "rafveita.events": {"level": "INFO" if PRODUCTION or SERVED_AT else "NOTSET"},
    },
}

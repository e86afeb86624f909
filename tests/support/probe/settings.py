from utility.settings import *  # noqa: F403
from utility.settings import INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, "tests.support.probe"]

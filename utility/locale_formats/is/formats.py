from utility.locale_formats.icelandic import *  # noqa: F403

pytest_plugins = ["tests.support.browser", "tests.support.office", "tests.support.processes"]

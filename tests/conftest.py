import gc

# As the commands do, and for the same reason.
gc.set_threshold(50_000)

pytest_plugins = ["tests.support.browser", "tests.support.office", "tests.support.processes"]

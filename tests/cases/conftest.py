from tests.years.conftest import sandbox  # noqa: F401

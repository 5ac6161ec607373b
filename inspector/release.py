"""Which release this is."""

from functools import cache


@cache
def software_version() -> str:
    from importlib.metadata import PackageNotFoundError, version  # slow to import, and few commands ask

    try:
        return version("truss-inspector")
    except PackageNotFoundError:
        return "unknown"

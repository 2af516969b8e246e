"""The options of one call, checked and resolved."""

from mact_cli.request.request import Request, is_cmyk_profile

__all__ = ["Request", "is_cmyk_profile"]

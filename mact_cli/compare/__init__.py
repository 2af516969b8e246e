"""The measurements behind `mact compare`."""

"""The measurements behind `mact compare` and `mact bench`."""

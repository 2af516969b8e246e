"""Decoders for the compressions that know about pixels. Each checks a stream's size first."""

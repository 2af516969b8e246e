"""Decoders for the compressions that are image formats. Each checks a stream's size first."""

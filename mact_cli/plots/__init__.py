"""Every picture: previews and heat maps by Pillow, plots by matplotlib."""

"""Every picture: previews and heat maps by Pillow, charts by matplotlib."""

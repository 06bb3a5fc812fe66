"""File formats that know nothing of timber: tables, SVG, XML text and numbers as text."""

# SPDX-License-Identifier: GPL-2.0-only
"""Sphinx settings for building this chapter apart from ns-3's model library."""

project = "voip-fec"
highlight_language = "cpp"
html_show_copyright = False

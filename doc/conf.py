# SPDX-License-Identifier: GPL-2.0-only
"""Sphinx settings. The reference needs the built library, which make docs sees to."""

import sys
from pathlib import Path

import voipfec

UTILS = Path(__file__).resolve().parents[1] / "utils"
sys.path[:0] = [str(UTILS / "docs"), str(UTILS / "release")]

project = "voip-fec"
release = voipfec.__version__
extensions = ["sphinx.ext.autodoc", "voip_reference"]
autodoc_member_order = "bysource"
default_role = "literal"
highlight_language = "cpp"
smartquotes = False  # It would turn the two dashes of an option into one.

html_theme = "furo"
html_static_path = ["style"]
html_css_files = ["manual.css"]
html_title = f"voip-fec {release}"
html_show_copyright = False

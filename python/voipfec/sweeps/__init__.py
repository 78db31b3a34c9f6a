# SPDX-License-Identifier: GPL-2.0-only
"""Grids of simulations, with replications."""

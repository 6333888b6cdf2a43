"""Positions and delivery instructions, as back offices export them."""

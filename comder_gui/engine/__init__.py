"""The margin method, as pure functions of risk data and positions."""

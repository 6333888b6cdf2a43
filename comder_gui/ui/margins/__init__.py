"""The Margins tab."""

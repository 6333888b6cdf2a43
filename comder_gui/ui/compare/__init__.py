"""The Day on day tab."""

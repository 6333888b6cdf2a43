"""The Reconcile tab."""
